"""How long hostile and broken files take to get an answer, under a 4 GiB cap on address space."""

import random
import resource
import subprocess
import tempfile
import time
from pathlib import Path

import harness

CAP = 4 << 30


def kernel(body: str) -> bytes:
    return f"void k(double *A, const double *w) {{\n{body}\n}}\n".encode()


def files() -> dict[str, bytes]:
    whole = (harness.ROOT / "corpus" / "ffcx" / "mass_q2_nf1.c").read_bytes()
    nest = "for (int i = 0; i < 2000; ++i) for (int j = 0; j < 1000000; ++j)"
    unrolled = kernel(f"{nest} A[j % 3] += w[i % 2];")
    return {
        "200,000 nested parentheses": kernel(f"A[0] += {'(' * 200_000}w[0]{')' * 200_000};"),
        "a loop of two billion steps": kernel("for (int i = 0; i < 2000000000; ++i) A[0] += w[0];"),
        "the same as a nest": kernel(f"{nest} A[i] += w[j];"),
        "the same, to be unrolled": unrolled,
        "1,000 such kernels": b"".join(unrolled.replace(b"void k", b"void k%d" % n) for n in range(1000)),
        "a table of two billion rows": kernel("static const double t[2000000000][2] = {{1}}; A[0] += t[0][0];"),
        "200 chained squarings": kernel(f"double t = w[0]; {'t = t * t; ' * 200} A[0] += t;"),
        "a truncated file": whole[: len(whole) // 2],
        "an empty file": b"",
        "binary data": random.Random(0).randbytes(5 << 20),
        "200 million tokens": kernel(";" * 200_000_000),
    }


def cap() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, source in files().items():
            Path(folder, "in.c").write_bytes(source)
            command, start = [str(harness.BINARY), "optimize", "in.c", "-o", "out.c"], time.perf_counter()
            result = subprocess.run(command, cwd=folder, capture_output=True, text=True, preexec_fn=cap, check=False)
            answer = (result.stderr or result.stdout).strip()
            print(f"{name:28} {time.perf_counter() - start:5.2f} s  status {result.returncode}  {answer}", flush=True)
            if result.returncode not in (0, 2):
                raise SystemExit("cortado crashed")


if __name__ == "__main__":
    main()
