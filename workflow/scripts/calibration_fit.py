from scatterbuf.analysis.calibration import fit
from scatterbuf.analysis.published import read_published
from scatterbuf.reporting.pages import write_page
from scatterbuf.reporting.study_plots import calibration_figure
from scatterbuf.reporting.study_tables import calibration_table
from scatterbuf.reporting.style import inline, save
from scatterbuf.stages.job import job
from scatterbuf.stages.provenance import write_provenance
from scatterbuf.storage.frames import read_frame, write_frame

with job(snakemake):
    output, summary = snakemake.output, read_frame(snakemake.input.grid)
    found = fit(summary, read_published(snakemake.input.published))
    write_frame(output.summary, summary)
    write_frame(output.fit, found)
    config = snakemake.params.config
    write_provenance(
        output.provenance, "calibration", config | {"seed": config["calibration"]["seed"]}
    )
    table = calibration_table(found)
    table.save(output.table)
    save(calibration_figure(found), output.plot)
    write_page(
        output.page, "brief.html", study="calibration", table=table, plot=inline(output.plot)
    )
