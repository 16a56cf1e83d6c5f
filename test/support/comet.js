/** Runs the search engine Comet. */
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** High-resolution fragments, no isotope error, and the best match of each spectrum in a table. */
const SETTINGS = {
  num_threads: 1,
  peptide_mass_units: 2,
  isotope_error: 0,
  fragment_bin_tol: 0.02,
  fragment_bin_offset: 0,
  theoretical_fragment_ions: 0,
  output_txtfile: 1,
  output_pepxmlfile: 0,
  num_output_lines: 1,
};

/** The matches in the order of their scans. All other settings are Comet's defaults. */
export function searchWithComet(file, fasta, { ppm, decoys = false }) {
  const cwd = dirname(file);
  const settings = { ...SETTINGS, database_name: fasta, peptide_mass_tolerance: ppm, decoy_search: Number(decoys) };
  // It exits with 1 after writing its default parameters.
  spawnSync('comet-ms', ['-p'], { cwd });
  const set = (line, name) => (name in settings ? `${name} = ${settings[name]}` : line);
  writeFileSync(
    join(cwd, 'comet.params'),
    readFileSync(join(cwd, 'comet.params.new'), 'utf8').replace(/^(\w+) = .*/gm, set),
  );
  execFileSync('comet-ms', [file], { cwd, stdio: 'pipe' });
  const [, heads, ...rows] = readFileSync(file.replace(/\.\w+(\.gz)?$/, '.txt'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split('\t'));
  const [peptide, expectation, protein] = ['plain_peptide', 'e-value', 'protein'].map((head) => heads.indexOf(head));
  return rows.map((row) => ({ peptide: row[peptide], expectation: Number(row[expectation]), protein: row[protein] }));
}

/** The different peptides that are accepted before the decoys among them come to over 1% for good. */
export function peptidesAtOnePercent(matches) {
  const best = new Map();
  for (const match of matches.toSorted((a, b) => a.expectation - b.expectation))
    if (!best.has(match.peptide)) best.set(match.peptide, match);
  const targets = [];
  let [decoys, accepted] = [0, 0];
  for (const { peptide, protein } of best.values()) {
    if (protein.startsWith('DECOY_')) decoys++;
    else targets.push(peptide);
    if (decoys <= 0.01 * targets.length) accepted = targets.length;
  }
  return targets.slice(0, accepted);
}
