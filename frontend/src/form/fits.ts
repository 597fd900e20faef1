import { useQueries } from "@tanstack/react-query";
import { type Analysis, api, data, type Slot } from "../api/client";

/** Whether `other` has a say in how a file fits `slot`. The server reads all that it is sent. */
function matters(slot: Slot, other: Slot) {
  if (other === slot) return true;
  const side = /_([ab])$/.exec(slot.name)?.[1];
  if (!side) return slot.kind !== "graph" && other.kind === "graph";
  const naming = ["names", ...(slot.kind === "annotations" ? ["sequences"] : [])];
  return [side, ...naming.map((topic) => `${topic}_${side}`)].includes(other.name);
}

/** By slot, how a stored file's names meet those of the networks. */
export function useFits({ name, slots }: Analysis, stored: Record<string, string | undefined>) {
  const filled = slots.filter((slot) => stored[slot.name]);
  const answers = useQueries({
    queries: filled.map((slot) => {
      const own = filled.filter((other) => matters(slot, other));
      const inputs = Object.fromEntries(own.map((other) => [other.name, stored[other.name] ?? ""]));
      const request = { params: { path: { kind: name } }, body: { inputs } };
      return {
        queryKey: ["fits", request],
        queryFn: () => data(api.POST("/api/v1/analyses/{kind}/check", request)),
        staleTime: "static" as const,
      };
    }),
  });
  return Object.fromEntries(filled.map((slot, at) => [slot.name, answers[at]?.data?.[slot.name]]));
}
