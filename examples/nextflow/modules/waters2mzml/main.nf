// There is no container or Conda package, so waters2mzml must be on the path. This module has not been run.
process WATERS2MZML {
    tag "${meta.id}"
    label 'process_low'

    input:
    tuple val(meta), path(run)

    output:
    tuple val(meta), path('*.{mzML,mzML.gz,mzMLb,mgf,imzML}'), emit: spectra
    tuple val(meta), path('*.ibd'), emit: ibd, optional: true
    path 'versions.yml', emit: versions

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = task.ext.prefix ?: meta.id
    def suffix = task.ext.suffix ?: 'mzML'
    // Nextflow escapes the spaces in a staged path, but not those in a string.
    def target = "${prefix}.${suffix}".replace("'", "'\\''")
    """
    waters2mzml ./${run} -o './${target}' --threads ${task.cpus} ${args}

    printf '"%s":\\n    waters2mzml: %s\\n' '${task.process}' "\$(waters2mzml --version)" > versions.yml
    """

    stub:
    def prefix = task.ext.prefix ?: meta.id
    def suffix = task.ext.suffix ?: 'mzML'
    def target = "${prefix}.${suffix}".replace("'", "'\\''")
    """
    touch './${target}'

    printf '"%s":\\n    waters2mzml: %s\\n' '${task.process}' "\$(waters2mzml --version)" > versions.yml
    """
}
