"""Gives every result its `plot`. This is the one door from results up to `rendering`.

It opens only when a picture is asked for, so no calculation loads Matplotlib.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Plottable:
    """A result draws the figures of its report, from what its result file would hold."""

    def to_dict(self) -> dict[str, Any]:
        raise NotImplementedError

    def _to_draw(self, name: str | None) -> dict[str, Any]:
        """The result file's content, or as much of it as the figure `name` needs."""
        return self.to_dict()

    def plot(self, name: str | None = None) -> "Figure":
        """Draw one figure of this result's report, and return it as a Matplotlib figure.

        `name` chooses the figure. The default is the first that the result has:

        - `roots`: "energies" and "roots"; with a period, "quasienergies". Amplitudes and
          observables add "amplitudes", "amplitude-map", "correlations", "profile", "observables".
        - `evolve`: "observables", "populations", "roots" and "errors".
        - `check`: "errors", each row's error against the tolerance.
        - `sweep`: any column of numbers; by default the one that the sweep chose.

        An unknown name raises InputError, which lists the names that this result has.
        A result with nothing to draw gives its verdict in words. Figures show midpoints.

        Save the figure with `.savefig("name.pdf")`, or open it with `.show()`. If you have
        imported pyplot, `plt.show()` shows it too. Your backend and settings stay as they are.

        >>> import exactbethe as eb
        >>> figure = eb.roots(eb.Dimer(N=3, c=0.5, delta=1)).plot()
        >>> figure.axes[0].get_ylabel()
        'energy'
        """
        from exactbethe.rendering.plotting import plot

        return plot(self._to_draw(name), name)

    def _picture_html(self) -> str:
        """What `plot()` draws, for a notebook; nothing if that would only repeat the verdict."""
        from exactbethe.rendering.plotting import picture_html

        return picture_html(self._to_draw(None))
