"""Branch and bound for cliques, on bitsets, in slices that can be resumed.

Nodes are numbered from the innermost core outwards. Each node in turn is the root of a search
among its lower-numbered neighbours, which are at most as many as its core number; only they are
held as a bit matrix.

To add more than r nodes from a set of candidates, a clique needs a node outside any r colour
classes of them, so only such nodes are branched on. One is also spared when choosing it forces
single nodes in some classes that leave another class empty: together with those classes it adds
no more than their number. Each class serves in one such argument (the MaxSAT bound of Li and Quan).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cavity.kernels.arrays import Ints, Rows
from cavity.kernels.bits import (
    Block,
    Words,
    both,
    flip,
    get,
    lowest,
    members,
    occupied,
    put,
    without,
)
from cavity.kernels.jit import inlined, kernel

ROOT, DEPTH, STRIDE, BEAT, FOUND = range(5)


class Stack(NamedTuple):
    """One thread's search. Sets are rows of `at[STRIDE]` words."""

    at: NDArray[np.int64]  # the root, the depth (−1 between roots), the size to beat, size found
    nodes: Ints  # the graph's node for each bit
    bit_of: Ints  # the reverse, −1 elsewhere
    joined: Words  # a node's neighbours
    apart: Words  # the other nodes, without itself
    candidates: Words  # by depth
    branches: Words  # by depth: the candidates still to be tried
    classes: Words
    scratch: Words
    open_classes: Ints
    path: Ints
    clique: Ints


def new_stack(nodes: int, widest: int, root: int) -> Stack:
    """For a graph whose nodes have at most `widest` lower-numbered neighbours."""
    stride = 4 * (widest // 256 + 1)
    joined, apart, candidates, branches, classes = np.zeros((5, (widest + 2) * stride), np.uint64)
    open_classes, path, clique = np.zeros((3, widest + 2), np.int32)
    return Stack(
        np.array([root, -1, stride, 0, 0]),
        np.zeros(widest, np.int32),
        np.full(nodes, -1, np.int32),
        *(joined, apart, candidates, branches, classes),
        np.zeros(2 * stride, np.uint64),
        *(open_classes, path, clique),
    )


@kernel
def advance(lower: Rows, stack: Stack, step: int, work: int) -> int:
    """Search every `step`-th root downwards for about `work` nanoseconds; return the work done."""
    at, joined, candidates, branches = stack.at, stack.joined, stack.candidates, stack.branches
    depth, stride, done = at[DEPTH], at[STRIDE], 0
    while done < work and at[ROOT] >= 0:
        if depth < 0:
            done += _enter(lower, stack)
            depth, stride = 0, at[STRIDE]
        else:
            here, node = depth * stride, -1
            for block in range(stride - 4, -1, -4):
                if occupied(get(branches, here + block)):
                    node = 64 * block + lowest(get(branches, here + block))
            if node < 0:
                depth -= 1
                if depth < 0:
                    at[ROOT] -= step
                continue
            # Taking branches in rising order, each sees the spared nodes and the earlier branches.
            flip(branches, here, node)
            for block in range(0, stride, 4):
                rest = without(get(candidates, here + block), get(branches, here + block))
                put(
                    candidates,
                    here + stride + block,
                    both(rest, get(joined, node * stride + block)),
                )
            stack.path[depth] = node
            depth += 1
        if depth + 1 > at[BEAT]:
            at[BEAT] = at[FOUND] = depth + 1
            stack.clique[depth] = at[ROOT]
            for level in range(depth):
                stack.clique[level] = stack.nodes[stack.path[level]]
        if stride == 4:  # the constant lets the compiler drop every loop over blocks
            done += _bound(stack, depth * 4, at[BEAT] - depth - 1, 4)
        else:
            done += _bound(stack, depth * stride, at[BEAT] - depth - 1, stride) * stride // 4
    at[DEPTH] = depth
    return done


@kernel
def _enter(lower: Rows, stack: Stack) -> int:
    """Build the bit matrix of the root's neighbours, again from their innermost core outwards."""
    start, column, _ = lower
    root, bit_of = stack.at[ROOT], stack.bit_of
    around = column[start[root] : start[root + 1]]
    size = len(around) if len(around) >= stack.at[BEAT] else 0
    linked = np.zeros((size, size + 1), np.uint8)  # the last column takes what lies outside
    degree = np.zeros(size, np.int32)
    work = 100 + 3 * size * size
    for x in range(size):
        bit_of[around[x]] = x
    for x in range(size):
        row = linked[x]
        for edge in range(np.uint64(start[around[x]]), np.uint64(start[around[x] + 1])):
            row[bit_of[np.uint32(column[edge])]] = 1
        work += start[around[x] + 1] - start[around[x]]
    for x in range(size):
        bit_of[around[x]] = -1
        for y in range(x):
            linked[y, x] = linked[x, y]
            degree[x] += linked[x, y]
            degree[y] += linked[x, y]
    order, kept = np.empty(size, np.int32), size
    for left in range(size, 0, -1):
        least = degree.min()
        x = size - 1
        while degree[x] != least:
            x -= 1
        if kept == left and least + 2 <= stack.at[BEAT]:
            kept -= 1
        order[left - 1], degree[x] = x, 2**30
        row = linked[x]
        for y in range(size):
            degree[y] -= row[y]
    stride = stack.at[STRIDE] = 4 * (max(kept - 1, 0) // 256 + 1)
    stack.candidates[:stride] = 0
    for x in range(kept):
        stack.nodes[x] = around[order[x]]
        flip(stack.candidates, 0, x)
        row = linked[order[x]]
        for word in range(stride):
            bits = np.uint64(0)
            for y in range(64 * word, min(64 * word + 64, kept)):
                bits |= np.uint64(row[np.uint32(order[y])]) << np.uint64(y & 63)
            stack.joined[x * stride + word], stack.apart[x * stride + word] = bits, ~bits
        flip(stack.apart, x * stride, x)
    return int(work)


@inlined
def _bound(stack: Stack, here: int, room: int, stride: int) -> int:
    """Leave in `branches` the candidates of which a clique needs one to add more than `room`."""
    left, classes, apart, free = stack.branches, stack.classes, stack.apart, stack.scratch
    count = 0
    for block in range(0, stride, 4):
        put(left, here + block, get(stack.candidates, here + block))
        count += members(get(left, here + block))
    work = 30 + 6 * count
    for colour in range(room):
        for block in range(0, stride, 4):
            put(free, block, get(left, here + block))
        for block in range(0, stride, 4):
            choice, rest = get(free, block), get(left, here + block)
            before = rest
            while occupied(choice):
                node = 64 * block + lowest(choice)
                others = get(apart, node * stride + block)
                choice = both(choice, others)
                rest = both(rest, _but(others, get(stack.joined, node * stride + block)))
                count -= 1
                for later in range(block + 4, stride, 4):
                    put(free, later, both(get(free, later), get(apart, node * stride + later)))
            put(left, here + block, rest)
            put(classes, colour * stride + block, without(before, rest))
        if count == 0:
            return work
        stack.open_classes[colour] = colour
    for block in range(0, stride, 4):
        waiting = get(left, here + block)
        while occupied(waiting) and room > 1:
            node = 64 * block + lowest(waiting)
            at = node * stride + block
            waiting = both(waiting, _but(get(apart, at), get(stack.joined, at)))
            spent = _conflict(stack, node, room, stride)
            work += 10 * room
            if spent:
                flip(left, here, node)
                room -= spent
    return work


@inlined
def _but(apart: Block, joined: Block) -> Block:
    """Every node but the one whose rows these are."""
    return apart[0] | joined[0], apart[1] | joined[1], apart[2] | joined[2], apart[3] | joined[3]


@inlined
def _conflict(stack: Stack, node: int, room: int, stride: int) -> int:
    """Follow what choosing `node` forces in the first `room` open classes.

    If that empties a class, move the classes involved behind the open ones and return how many.
    """
    classes, order, alive = stack.classes, stack.open_classes, stack.scratch
    for block in range(0, stride, 4):
        put(alive, block, get(stack.joined, node * stride + block))
    end, forced = room, True
    while forced:
        forced, at = False, 0
        while at < end:
            row, count = order[np.uint64(at)] * stride, 0
            for block in range(0, stride, 4):
                count += members(both(get(classes, row + block), get(alive, block)))
            if count > 1:
                at += 1
                continue
            end -= 1
            order[at], order[end] = order[end], order[at]
            if count == 0:
                return room - end
            only = 0
            for block in range(0, stride, 4):
                common = both(get(classes, row + block), get(alive, block))
                if occupied(common):
                    only = 64 * block + lowest(common)
            for block in range(0, stride, 4):
                put(alive, block, both(get(alive, block), get(stack.joined, only * stride + block)))
            forced = True
    return 0
