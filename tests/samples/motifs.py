from cavity.analyses.subgraph.generators import Regulation, regulation


def files():
    edges = [row.split()[:2] for row in regulation(Regulation())["graph"].data.splitlines()[1:]]
    signed = [b"%s\t%s\t%s\n" % (*e, b"up" if at % 3 else b"down") for at, e in enumerate(edges)]
    regulators = {source for source, _ in edges}
    genes = sorted({gene for edge in edges for gene in edge})
    types = [b"%s\t%s\n" % (g, b"factor" if g in regulators else b"enzyme") for g in genes]
    return {
        "regulation.tsv": b"source\ttarget\teffect\n" + b"".join(signed),
        "incoherent.tsv": b"source\ttarget\teffect\nx\ty\tup\nx\tz\tup\ny\tz\tdown\n",
        "gene-types.tsv": b"node\ttype\n" + b"".join(types),
        "roles.tsv": b"node\ttype\n1\tfactor\n3\tenzyme\n",
        "fixed.tsv": b"1\t7\n2\t3\n",
    }
