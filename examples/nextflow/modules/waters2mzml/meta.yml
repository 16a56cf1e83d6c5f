name: waters2mzml
description: Convert a Waters MassLynx run. Set ext.args for options, ext.prefix for the name and ext.suffix for the format.
keywords: [mass spectrometry, Waters, mzML, conversion]
tools:
  - waters2mzml:
      description: Converts Waters .raw directories without the vendor's library
      licence: [MIT]
input:
  - - meta: { type: map, description: "The sample, such as [id: 'blank']" }
    - run: { type: directory, description: A .raw directory or an archive of one }
output:
  spectra:
    - - meta: { type: map, description: The sample }
      - '*.{mzML,mzML.gz,mzMLb,mgf,imzML}': { type: file, description: The converted run }
  ibd:
    - - meta: { type: map, description: The sample }
      - '*.ibd': { type: file, description: The arrays of an imzML }
  versions:
    - versions.yml: { type: file, description: The version of waters2mzml }
