# Snakemake applies this to every call, and looks for it only here, beside the Snakefile.
rerun-incomplete: true # finish what a killed run left
scheduler: greedy # jobs are short and alike, so an ILP solver would cost more than it saves
