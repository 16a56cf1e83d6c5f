/** Sets of whole numbers such as "1,3-5,7-". */

const PART = /^(\d+)(?:(-)(\d*))?$/;

function rangesOf(set: string): ([number, number] | undefined)[] {
  return set.split(',').map((part) => {
    const match = PART.exec(part.trim());
    const from = Number(match?.[1]);
    const to = !match?.[2] ? from : match[3] ? Number(match[3]) : Infinity;
    return from <= to ? [from, to] : undefined;
  });
}

export function isNumberSet(set: string): boolean {
  return rangesOf(set).every((range) => range !== undefined);
}

/** An absent set holds everything, even an absent number. */
export function inSet(set: string | undefined, number: number | undefined): boolean {
  return (
    set === undefined ||
    rangesOf(set).some((range) => range && number !== undefined && number >= range[0] && number <= range[1])
  );
}
