from scatterbuf.study.analysis.published import read_published
from scatterbuf.study.analysis.sensitivity import effects
from scatterbuf.study.report.study_plots import sensitivity_figure
from scatterbuf.study.report.study_tables import sensitivity_table
from scatterbuf.study.storage.frames import read_frame, write_frame
from scatterbuf.study.storage.provenance import write_provenance
from scatterbuf.study.workflow.job import job
from scatterbuf.support.pages import write_page
from scatterbuf.support.plot_style import inline, save

with job(snakemake):
    output, summary = snakemake.output, read_frame(snakemake.input.variants)
    found = effects(summary, read_published(snakemake.input.published))
    write_frame(output.summary, summary)
    write_frame(output.effects, found)
    write_provenance(output.provenance, "sensitivity", snakemake.params.config)
    table = sensitivity_table(found)
    table.save(output.table)
    save(sensitivity_figure(found), output.plot)
    write_page(
        output.page,
        "study/report/templates/brief.html",
        study="sensitivity",
        table=table,
        plot=inline(output.plot),
    )
