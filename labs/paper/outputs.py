"""Turn the finished jobs into the tables, the figures and the summary."""

from pathlib import Path

from labs.files import write_atomically
from labs.paper import figures, summary, tables
from labs.paper.findings import Findings
from labs.paper.measurements import read_measurements
from labs.paper.plan import Plan
from labs.report import style

_EXPERIMENTS = {
    "ablation": ("Ablation", figures.draw_ablation, summary.ablation),
    "scaling": ("Scaling", figures.draw_scaling, summary.scaling),
    "convergence": ("Convergence", figures.draw_convergence, summary.convergence),
    "skew": ("Skew-symmetric optima", figures.draw_skew, summary.skew),
}


def write_outputs(plan: Plan, folder: Path) -> None:
    findings = Findings(plan, read_measurements(plan, folder))
    parts = ["# The paper's experiments", f"Measured on: {'; '.join(findings.hardware) or 'nothing'}."]
    for name, (title, draw, describe) in _EXPERIMENTS.items():
        with style.figure() as drawing:
            if getattr(findings, name):
                draw(drawing, findings)
                parts += [f"## {title}", *describe(findings), f"![{title}]({name}.png)"]
            else:
                drawing.text(0.5, 0.5, f"{title}: the config names no lengths", ha="center")
            style.save(drawing, folder / f"{name}.png")
    for name, text in tables.as_csv(findings).items():
        write_atomically(folder / f"{name}.csv", text)
    write_atomically(folder / "summary.md", "\n\n".join(parts) + "\n")
