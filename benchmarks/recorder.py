"""The suite of speed.py that times `aisduck record`."""

import shutil
import socket
import subprocess
import sys
import time
from itertools import zip_longest
from pathlib import Path

import psutil
from bench import Bench


def recorder(bench: Bench) -> None:
    """1 M messages with no time, sent over loopback as fast as the recorder takes them."""
    log = (bench.workload(1, "tagblock") / "traffic.log").read_bytes()
    sent = [line[line.index(b"!") :] for line in log.splitlines() if b"!" in line]
    data, folder = b"\r\n".join(sent) + b"\r\n", bench.folder / "recorded"
    runs, wrong = [], 0
    for _ in range(bench.repeat):
        shutil.rmtree(folder, ignore_errors=True)
        runs.append(_record(data, folder))
        kept = [line for path in sorted(folder.glob("*.log")) for line in _unstamped(path)]
        wrong = max(wrong, sum(a != b for a, b in zip_longest(sent, kept)))
    shutil.rmtree(folder)
    seconds, cpu_seconds, _ = sorted(runs)[len(runs) // 2]
    peak_mb = max(peak_mb for *_, peak_mb in runs)
    print(
        f"| Recording {len(sent):,} sentences | {seconds:.2f} | {cpu_seconds / seconds:.1f} "
        f"| {peak_mb:,.0f} |",
        flush=True,
    )
    bench.target("Sentences recorded a second", len(sent) / seconds, least=20_000)
    bench.target("Sentences lost, changed or not stamped", wrong, 0)


def _record(data: bytes, folder: Path) -> tuple[float, float, float]:
    """Seconds from connecting to the recorder's exit; its CPU seconds and MB while it reads."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(60)
        url = f"tcp://127.0.0.1:{server.getsockname()[1]}"
        command = [sys.executable, "-m", "aisduck", "record", url, str(folder)]
        with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
            try:
                with server.accept()[0] as link:
                    started, cpu_before = time.perf_counter(), sum(process.cpu_times()[:2])
                    peak = 0
                    for start in range(0, len(data), 1 << 20):
                        link.sendall(data[start : start + (1 << 20)])
                        peak = max(peak, process.memory_info().rss)
                    # The recorder closes its end once it has read everything.
                    link.shutdown(socket.SHUT_WR)
                    link.recv(1)
                cpu_seconds = sum(process.cpu_times()[:2]) - cpu_before
            finally:
                process.terminate()
            errors = process.communicate()[1].decode()
            if process.returncode:
                sys.exit(f"{' '.join(command)} failed:\n{errors[-3000:]}")
    return time.perf_counter() - started, cpu_seconds, peak / 1e6


def _unstamped(path: Path) -> list[bytes]:
    """Each line less its stamp; nothing for a line that has none."""
    lines = path.read_bytes().splitlines()
    return [line.rpartition(b"\\")[2] if line.startswith(b"\\c:") else b"" for line in lines]
