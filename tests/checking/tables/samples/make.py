"""Writes the samples in this folder with NumPy, pandas, h5py, Octave and gfortran.

    python make.py [FOLDER] [--wrong]

All are of the dimer with N = 2 and c = 0.531: its spectrum at delta = 0.697, or the energy of its
lowest state under delta = 0.697 + cos(t^2). With --wrong, one number of each kind is off by 0.01.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np
import pandas as pd

import exactbethe as eb

OCTAVE = """
energy = load('{inputs}/energy'); e = load('{inputs}/series')'; N = 2; title = 'run 1';
roots = complex(load('{inputs}/re'), load('{inputs}/im'));
save_header_format_string('# Created by Octave');
save octave-workspace.txt N title energy roots
save -hdf5 octave.h5 N energy roots
D = diag(energy); save octave-diagonal.txt D
sets = num2cell(roots, 2); save octave-cell.txt sets
result.energy = energy; result.roots = roots; save octave-struct.txt result
t = 0:0.5:1.5; energy = e; save octave-range.txt t energy
dlmwrite('octave-dlm.csv', roots, 'precision', 16);
parts = [real(roots), imag(roots)]; save -ascii -double octave-halves.txt parts
roots = roots.'; save octave-transposed.txt roots
"""
FORTRAN = """
program samples
  real(8) :: energy(3), re(2, 3), im(2, 3)
  open(1, file='{inputs}/energy'); read(1, *) energy
  open(2, file='{inputs}/re'); read(2, *) re
  open(3, file='{inputs}/im'); read(3, *) im
  open(10, file='fortran-blocks.dat'); open(11, file='fortran-count.dat')
  open(12, file='fortran-alternate.dat'); open(13, file='fortran-long.dat')
  open(14, file='fortran-sizes.dat')
  write(11, *) 3
  write(14, *) 3, 2
  do k = 1, 3
    do j = 1, 2
      write(10, '(2ES24.15)') re(j, k), im(j, k)
      write(13, '(I4, 3D24.15)') k, energy(k), re(j, k), im(j, k)
    end do
    write(10, *)
    write(11, *) energy(k)
    write(12, *) re(:, k)
    write(12, *) im(:, k)
    write(14, *) energy(k), cmplx(re(:, k), im(:, k), 8)
  end do
end program
"""


def write_with_python(folder, energy, roots, series):
    np.savetxt(folder / "numpy-one-set.txt", roots[1])
    np.savetxt(folder / "numpy-title.txt", [energy], header="Bethe energies")
    np.savetxt(folder / "numpy-rows.txt", [series.index, series])
    np.save(folder / "numpy-transposed.npy", roots.T)
    frame = series.to_frame()
    for orient in ("columns", "index", "split", "table"):
        frame.to_json(folder / f"pandas-{orient}.json", orient=orient)
    series.to_json(folder / "pandas-series.json")
    frame.to_csv(folder / "pandas-time-index.csv")
    frame.rename_axis("t").reset_index().T.to_csv(folder / "pandas-turned.csv")
    pd.DataFrame(roots).to_csv(folder / "pandas-row-numbers.csv", header=False)
    long = pd.DataFrame({"state": np.repeat([0, 1, 2], 2), "root": roots.ravel()})
    long.sample(frac=1, random_state=1).to_csv(folder / "pandas-long.csv")
    frame.rename_axis("Time").to_excel(folder / "pandas.xlsx", startrow=2, startcol=1)
    with h5py.File(folder / "h5py.h5", "w") as file:
        file["run/energy"], file["run/roots"], file["N"] = energy, roots, 2


def main(arguments):
    folder = Path(next((a for a in arguments if a != "--wrong"), Path(__file__).parent))
    found = eb.roots(eb.Dimer(N=2, c=0.531, delta=0.697)).to_numpy()
    energy, roots, times = found["energy"], found["roots"], [0, 0.5, 1, 1.5]
    driven = eb.Dimer(N=2, c=0.531, delta="0.697 + cos(t^2)")
    moving = eb.evolve(driven, eb.Eigenstate(0), times, method="exact").to_numpy()["energy"]
    if "--wrong" in arguments:
        for values in (energy, roots[1], moving):
            values[1] += 0.01
    write_with_python(folder, energy, roots, pd.Series(moving, times, name="energy"))
    with tempfile.TemporaryDirectory() as inputs:
        arrays = {"energy": energy, "re": roots.real, "im": roots.imag, "series": moving}
        for name, values in arrays.items():
            np.savetxt(f"{inputs}/{name}", values)
        Path(inputs, "samples.f90").write_text(FORTRAN.format(inputs=inputs))
        for command in (
            ["octave-cli", "--no-history", "--eval", OCTAVE.format(inputs=inputs)],
            ["gfortran", f"{inputs}/samples.f90", "-o", f"{inputs}/samples"],
            [f"{inputs}/samples"],
        ):
            subprocess.run(command, cwd=folder, check=True)


if __name__ == "__main__":
    main(sys.argv[1:])
