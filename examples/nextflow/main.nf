// Converts every run in raw/ to mzml/, one job for each. This workflow and its module have not been run.
//   nextflow run main.nf [--raw DIR] [--outdir DIR] [--options='--centroid']

include { WATERS2MZML } from './modules/waters2mzml/main'

workflow {
    // Of two runs with one name, a directory is taken before a zip file.
    runs = channel
        .fromPath("${params.raw}/*", type: 'any', checkIfExists: true)
        .filter { run -> run.name ==~ /(?i).+\.(raw|zip)/ }
        .map { run -> tuple(run.name.replaceFirst(/(?i)(\.raw\.zip|\.raw|\.zip)\z/, ''), run) }
        .groupTuple()
        .map { name, found ->
            if (found.size() > 1) {
                log.warn("only one of the runs named ${name} is converted")
            }
            tuple([id: name], found.find { run -> run.isDirectory() } ?: found.min())
        }

    WATERS2MZML(runs)

    WATERS2MZML.out.versions.first().collectFile(name: 'versions.yml', storeDir: params.outdir)
}
