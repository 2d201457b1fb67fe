"""`zkauth vectors`."""

from pathlib import Path
from typing import Annotated

import typer

from zkauth_conformance import locate
from zkauth_conformance.cli.options import Only, Seed, Slow, Srs, parse_seed
from zkauth_conformance.errors import UsageError
from zkauth_conformance.terminal import say

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Generate or check the vectors.")


@app.command()
def generate(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write.")] = Path("vectors"),
    seed: Seed = None,
    only: Only = None,
    srs: Srs = None,
) -> None:
    """Write the vectors and their schemas."""
    from zkauth_conformance.patterns import select
    from zkauth_conformance.reading.files import check_writable
    from zkauth_conformance.vectors import aztec, files, generation
    from zkauth_conformance.vectors.recipes import SHIPPED_SEED, all_recipes

    fresh = parse_seed(seed)
    if fresh and out.resolve() == locate.VECTORS:
        raise UsageError("a seeded set would overwrite the shipped one; choose another folder with --out")
    recipes = select(all_recipes(), only or (), slow=True)
    check_writable(out / files.SCHEMAS / "vector-file.json")
    with aztec.reading_from(srs):
        generation.save(generation.generate(recipes, fresh or SHIPPED_SEED), out)
        kept = sum(map(generation.lacks_setup, recipes))
    typer.echo(f"Wrote {len(recipes)} cases to {out}")
    if kept:
        typer.echo(f"{kept} of them are on Aztec's setup and stay as shipped; --srs DIR proves them again")


@app.command()
def check(only: Only = None, slow: Slow = False, srs: Srs = None) -> None:
    """Regenerate the vectors and compare them with the shipped set."""
    from zkauth_conformance.patterns import select
    from zkauth_conformance.vectors import aztec
    from zkauth_conformance.vectors.generation import differences, lacks_setup
    from zkauth_conformance.vectors.recipes import all_recipes

    recipes = select(all_recipes(), only or (), slow=slow)
    with aztec.reading_from(srs):
        found = list(differences(recipes, locate.VECTORS))
        kept = sum(map(lacks_setup, recipes))
    for difference in found:
        say(difference, colour="red")
    if kept:
        typer.echo(f"Confirmed the verdicts of {kept} cases on Aztec's setup; --srs DIR proves them again")
    typer.echo(f"Regenerated {len(recipes) - kept} cases: {len(found)} differences from the shipped set")
    raise typer.Exit(1 if found else 0)
