/** How arrays are stored. */
export interface Encoding {
  zlib: boolean;
  /** zlib's level. Without one the built-in encoder is used. */
  level?: number;
  mzBits: 32 | 64;
  intensityBits: 32 | 64;
  numpressLinear: boolean;
  numpressIntensity?: 'slof' | 'pic';
}
