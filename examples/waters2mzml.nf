// Converts every run in raw/ to mzml/, one job for each. This file has not been run.
//   nextflow run waters2mzml.nf [--raw DIR] [--out DIR]
// As a module:  include { WATERS2MZML } from './waters2mzml.nf'

params.raw = 'raw'
params.out = 'mzml'

process WATERS2MZML {
    tag "${run.name}"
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
    // Of two runs with one name, a directory is taken before a zip file.
    runs = channel
        .fromPath("${params.raw}/*", type: 'any')
        .filter { run -> run.name ==~ /(?i).+\.(raw|zip)/ }
        .map { run -> tuple(run.name.replaceFirst(/(?i)(\.raw\.zip|\.raw|\.zip)\z/, ''), run) }
        .groupTuple()
        .map { name, found ->
            if (found.size() > 1) log.warn("only one of the runs named ${name} is converted")
            found.find { run -> run.isDirectory() } ?: found.min()
        }
    WATERS2MZML(runs)
}
