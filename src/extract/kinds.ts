export const KINDS = ['chromatogram', 'spectrum', 'mobilogram', 'ciu', 'image'] as const;

export type ExtractKind = (typeof KINDS)[number];

export const isKind = (word: unknown): word is ExtractKind => KINDS.includes(word as ExtractKind);
