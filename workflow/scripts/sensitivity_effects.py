from scatterbuf.analysis.published import read_published
from scatterbuf.analysis.sensitivity import effects
from scatterbuf.reporting.pages import write_page
from scatterbuf.reporting.study_plots import sensitivity_figure
from scatterbuf.reporting.study_tables import sensitivity_table
from scatterbuf.reporting.style import inline, save
from scatterbuf.stages.job import job
from scatterbuf.stages.provenance import write_provenance
from scatterbuf.storage.frames import read_frame, write_frame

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
        output.page, "brief.html", study="sensitivity", table=table, plot=inline(output.plot)
    )
