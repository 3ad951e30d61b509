from scatterbuf.study.analysis.calibration import fit
from scatterbuf.study.analysis.published import read_published
from scatterbuf.study.report.study_plots import calibration_figure
from scatterbuf.study.report.study_tables import calibration_table
from scatterbuf.study.storage.frames import read_frame, write_frame
from scatterbuf.study.storage.provenance import write_provenance
from scatterbuf.study.workflow.job import job
from scatterbuf.support.pages import write_page
from scatterbuf.support.plot_style import inline, save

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
        output.page,
        "study/report/templates/brief.html",
        study="calibration",
        table=table,
        plot=inline(output.plot),
    )
