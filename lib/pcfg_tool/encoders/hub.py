"""Ask the Hugging Face hub for files, and say in plain words why it gives none."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from pcfg_tool.encoders.blueprint import CONFIG
from pcfg_tool.encoders.extra import first_line
from pcfg_tool.errors import InputError, option

_LOGIN = "log in with `hf auth login`, or set HF_TOKEN"


def cached_snapshot(name: str) -> Path | None:
    """The folder of the last commit that was fetched, named after it. It may lack files."""
    import huggingface_hub as hub

    with _explained(name, [CONFIG]):
        held = hub.try_to_load_from_cache(name, CONFIG)
    return Path(held).parent if isinstance(held, str) else None


def newest_snapshot(name: str) -> Path:
    """The folder of the newest commit, named after it. It may have only the configuration."""
    import huggingface_hub as hub

    with _explained(name, [CONFIG]):
        return Path(str(hub.hf_hub_download(name, CONFIG))).parent


def has(name: str, revision: str, file: str) -> bool:
    """Whether a commit has a file."""
    import huggingface_hub as hub

    with _explained(name, [file]):
        try:
            hub.get_hf_file_metadata(hub.hf_hub_url(name, file, revision=revision))
        except hub.errors.RemoteEntryNotFoundError:
            return False
    return True


def fetched(
    name: str, revision: str | None, files: list[str], say: Callable[[str], None]
) -> dict[str, Path]:
    """Where some files of a commit are, after a download of those that the cache lacks."""
    import huggingface_hub as hub

    with _explained(name, files):
        held = {file: hub.try_to_load_from_cache(name, file, revision=revision) for file in files}
        paths = {file: Path(path) for file, path in held.items() if isinstance(path, str)}
        wanted = [file for file in files if file not in paths]
        if wanted:
            urls = [hub.hf_hub_url(name, file, revision=revision) for file in wanted]
            size = sum(hub.get_hf_file_metadata(url).size or 0 for url in urls)
            where = hub.constants.HF_HUB_CACHE
            say(f"downloading {name} ({size / 1e6:,.0f} MB) from the Hugging Face hub to {where}")
        for file in wanted:
            paths[file] = Path(str(hub.hf_hub_download(name, file, revision=revision)))
    return paths


@contextmanager
def _explained(name: str, files: list[str]) -> Iterator[None]:
    from huggingface_hub import errors

    way_out = f"give a folder that has its files with {option('encoder')}"
    try:
        yield
    except errors.GatedRepoError as error:
        cause = f"this encoder is gated: accept its terms on its page on the hub, and {_LOGIN}"
        raise InputError(cause, name) from error
    except errors.RepositoryNotFoundError as error:
        cause = f"this is no folder here and no model on the hub; if it is private, {_LOGIN}"
        raise InputError(cause, name) from error
    except (errors.RemoteEntryNotFoundError, errors.RevisionNotFoundError) as error:
        cause = f"the hub has no {' or no '.join(files)} of this encoder; {way_out}"
        raise InputError(cause, name) from error
    except Exception as error:  # the hub's client passes on those of its HTTP library too
        raise InputError(
            f"this encoder is no folder here, and its {', '.join(files)} cannot be fetched from "
            f"the hub ({first_line(error)}); check the name and the network, or {way_out}",
            name,
        ) from error
