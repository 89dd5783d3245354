"""Serving the lab's notebooks, read-only."""

import socket
from pathlib import Path

import marimo
import uvicorn

from compare import simulate
from ibm import Community, World
from ibmcml.lab.page import PAGES, address

NOTEBOOKS = Path(__file__).with_name("notebooks")
USUAL_PORT = 2718


def notebook_files(folder: Path) -> dict[str, Path]:
    """Each page's notebook: the one in `folder`, or else ours."""
    paths = {page: folder / f"{page}.py" for page in PAGES}
    own = {page: path for page, path in paths.items() if path.is_file()}
    if not own:
        raise ValueError(f"{folder} holds none of the lab's notebooks; make them with: ibmcml lab --copy {folder}")
    return {page: NOTEBOOKS / f"{page}.py" for page in PAGES} | own


def copy_notebooks(folder: Path) -> None:
    """Copy those that are missing. One that is already there may hold a teacher's work."""
    folder.mkdir(parents=True, exist_ok=True)
    for source in notebook_files(NOTEBOOKS).values():
        if not (folder / source.name).exists():
            (folder / source.name).write_bytes(source.read_bytes())


def listen(host: str, port: int | None) -> socket.socket:
    """With no port asked for, take marimo's usual one or else any that is free."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, USUAL_PORT if port is None else port), family=family)
    except (OSError, OverflowError) as error:
        if port is None:
            return listen(host, 0)
        raise ValueError(f"cannot listen on {host}, port {port} ({error}); choose another --host or --port") from None


def warm_up() -> None:
    """Compile now, and not in front of the class."""
    for model in ("ibm", "cml", "normal", "refined"):
        simulate(model, World(n=6, s=2), generations=1)
    simulate("refined", World(n=6, s=2, rule="pairs"), generations=1)
    for model in ("ibm", "cml", "refined"):
        simulate(model, Community.preset("host-parasitoid", n=12, s=2), generations=1)


def serve(files: dict[str, Path], listener: socket.socket) -> None:
    """Serve each page's notebook on the socket, until the process is stopped."""
    site = marimo.create_asgi_app(quiet=True)
    for page, path in files.items():
        site = site.with_app(path=address(page).rstrip("/"), root=str(path))
    config = uvicorn.Config(site.build(), log_level="warning", timeout_graceful_shutdown=1)
    uvicorn.Server(config).run([listener])
