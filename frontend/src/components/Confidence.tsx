export const Confidence = ({ value }: { value: number }) => (
  <span className="confidence">
    <i aria-hidden style={{ "--share": value } as React.CSSProperties} />
    {value.toFixed(2)}
  </span>
);
