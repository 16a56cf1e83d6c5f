/** One style of number: plain digits, grouped in thousands where they are an amount, and never an exponent. */
import type { Quantity } from '../charts.js';

const AMOUNT = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 5 });
const LARGE_AMOUNT = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 });

export function numberText({ decimals }: Quantity, value: number): string {
  return decimals === undefined
    ? (Math.abs(value) < 1e4 ? AMOUNT : LARGE_AMOUNT).format(value)
    : value.toFixed(decimals);
}

/** All ticks of an axis have the decimals that their step needs. */
export function tickTexts({ decimals }: Quantity, ticks: number[], step: number): string[] {
  const needed = (step.toFixed(10).split('.')[1] ?? '').replace(/0+$/, '').length;
  const format = { useGrouping: decimals === undefined, minimumFractionDigits: needed, maximumFractionDigits: needed };
  return ticks.map((tick) => (tick + 0).toLocaleString('en-US', format));
}

export const axisLabel = ({ name, unit }: Quantity): string => (unit ? `${name} (${unit})` : name);

export function valueText(quantity: Quantity, value: number, name = quantity.name): string {
  const { unit } = quantity;
  return `${name}: ${numberText(quantity, value)}${unit ? ` ${unit}` : ''}`;
}
