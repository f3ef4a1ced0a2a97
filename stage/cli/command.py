"""What every subcommand does otherwise than Typer's own: its help, its refusals and its references."""

from typing import Any

import typer
from typer.core import TyperCommand

from stage.cli.words import REFERENCE, spread


class Command(TyperCommand):
    """Its help has only metavars and sentences, where Typer's adds Python's names for types and ranges."""

    allow_extra_args = True

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        try:
            if extra := self._parse(ctx, args):
                ctx.fail(
                    f"{' '.join(extra)}: is more than this command takes; "
                    "give one at a time, and put a name with spaces in quotes"
                )
        except typer.BadParameter as error:
            error.message = error.message.removeprefix("Value error, ")
            raise
        return []

    def _parse(self, ctx: Any, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, spread(args))
        except typer.BadParameter:
            if len(args) < 3 or spread(args)[-2] != REFERENCE or args[-2] == REFERENCE:
                raise
            return super().parse_args(ctx, [*spread(args[:-1]), args[-1]])  # the last word was the attempt

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = [_term(one) if one.required else f"[{_term(one)}]" for one in self._all("argument", ctx)]
        needed = [
            f"{min(one.opts, key=len)} {one.metavar}" for one in self._all("option", ctx) if one.required
        ]
        return [*arguments, *needed, "[OPTIONS]"]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        for kind in ("argument", "option"):
            if rows := [(_term(one), one.help or "") for one in self._all(kind, ctx)]:
                with formatter.section(f"{kind.title()}s"):
                    formatter.write_dl(rows)

    def _all(self, kind: str, ctx: Any) -> list[Any]:
        return [one for one in self.get_params(ctx) if one.param_type_name == kind]


def _term(parameter: Any) -> str:
    if parameter.param_type_name == "argument":
        return parameter.metavar + "..." * (parameter.nargs != 1)
    return f"{', '.join(sorted(parameter.opts, key=len))} {parameter.metavar or ''}".rstrip()
