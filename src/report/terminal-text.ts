/** A run's description for a terminal of 80 columns. */
import type { FunctionInfo, RunInfo } from '../model/run-info.js';
import { type PreviewWithSummary, functionCells, functionNotes, previewLines, runFacts, sparkline } from './facts.js';

const WIDTH = 80;
const HEADINGS = ['#', 'Type', 'Level', 'Data', 'Scans', 'Mass range', 'Time (min)'];
const TYPE_COLUMN = 1;
const SHORTEST_SPARKLINE = 6;

/** Breaks at spaces, and within a word only if it is longer than a line. */
function wrapped(start: string, text: string, indent = start.length): string[] {
  const lines: string[] = [];
  for (let rest = text, lead = start; rest !== ''; lead = ' '.repeat(indent)) {
    const room = WIDTH - lead.length;
    const space = rest.length <= room ? rest.length : rest.lastIndexOf(' ', room);
    const end = space > 0 ? space : room;
    lines.push(lead + rest.slice(0, end));
    rest = rest.slice(end).trimStart();
  }
  return lines;
}

function cellsOf(fn: FunctionInfo): string[] {
  const { number, type, level, data, scans, range, time } = functionCells(fn);
  const sign = fn.polarity && (fn.polarity === 'positive' ? '+' : '-');
  return [number, type, [level, sign].filter(Boolean).join(' '), data, scans, range, time];
}

function functionLines(functions: FunctionInfo[]): string[] {
  const rows = [HEADINGS, ...functions.map(cellsOf)];
  const widths = HEADINGS.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)));
  const roomWith = (gap: number): number => WIDTH - widths.reduce((sum, width) => sum + width + gap, 0);
  const gap = roomWith(2) >= SHORTEST_SPARKLINE ? 2 : 1;
  // A type that has to be cut is spelt out under its row.
  widths[TYPE_COLUMN] = Math.max(HEADINGS[TYPE_COLUMN]!.length, widths[TYPE_COLUMN]! + Math.min(0, roomWith(gap)));
  const bars = roomWith(gap) >= SHORTEST_SPARKLINE ? roomWith(gap) : 0;
  const line = (cells: string[], last: string): string => {
    const fitted = cells.map((cell, at) =>
      cell.length > widths[at]! ? `${cell.slice(0, widths[at]! - 1)}…` : cell.padEnd(widths[at]!),
    );
    return [...fitted, last].join(' '.repeat(gap)).trimEnd();
  };
  const indent = ' '.repeat(widths[0]! + gap + 2);
  return [
    line(HEADINGS, bars ? 'TIC' : ''),
    ...functions.flatMap((fn, at) => [
      line(rows[at + 1]!, sparkline(fn.ticProfile, bars)),
      ...[...(fn.type.length > widths[TYPE_COLUMN]! ? [fn.type] : []), ...functionNotes(fn)].flatMap((note) =>
        wrapped(indent, note, indent.length + 2),
      ),
    ]),
  ];
}

export function infoLines(info: RunInfo, preview: PreviewWithSummary): string[] {
  const facts = [['Run', info.name], ...runFacts(info)];
  const width = Math.max(...facts.map(([label]) => label!.length)) + 2;
  return [
    ...facts.flatMap(([label, value]) => wrapped(label!.padEnd(width), value!)),
    '',
    ...functionLines(info.functions),
    '',
    'A default conversion would:',
    ...previewLines(preview, info).flatMap((line) => wrapped('  ', line, 4)),
  ];
}
