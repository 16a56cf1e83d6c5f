// Converts every run in raw/ to mzml/, one job for each. This file has not been run.
//   nextflow run waters2mzml.nf [--raw DIR] [--out DIR]
// As a module:  include { WATERS2MZML } from './waters2mzml.nf'

params.raw = 'raw'
params.out = 'mzml'

process WATERS2MZML {
    tag "${run.baseName}"
    cpus 2
    memory '500 MB'
    publishDir params.out, mode: 'copy'

    input:
    path run

    output:
    path '*.mzML'

    script:
    """
    waters2mzml ${run} -o . --threads ${task.cpus} ${task.ext.args ?: ''}
    """
}

workflow {
    WATERS2MZML(channel.fromPath("${params.raw}/*.raw", type: 'dir'))
}
