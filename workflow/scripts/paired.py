from scatterbuf.study.analysis.paired import paired_differences
from scatterbuf.study.storage.frames import read_frame, write_frame

simulations = read_frame(snakemake.input.simulations)
paired = paired_differences(simulations[simulations["flow"] == snakemake.params.flow])
write_frame(snakemake.output.paired, paired)
