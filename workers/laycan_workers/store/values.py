"""A job's working data: values of any size, cut into pieces that do not hold up the server."""

from collections.abc import Iterator

from laycan_workers.store.connection import Store

PIECE_BYTES = 8 * 2**20


def state_name(turn: int) -> str:
    return f"{turn}/state"


def order_name(turn: int, part: int) -> str:
    return f"{turn}/order/{part}"


def output_name(turn: int, part: int) -> str:
    return f"{turn}/output/{part}"


def pieces(name: str, value: bytes) -> Iterator[tuple[str, memoryview]]:
    """Fields with their bytes. Only the last is short, and a value is there once its first piece is."""
    for number, start in enumerate(range(0, len(value) + 1, PIECE_BYTES)):
        yield f"{number}:{name}", memoryview(value)[start : start + PIECE_BYTES]


def read_values(store: Store, key: str, names: list[str]) -> list[bytes | None]:
    def whole(name: str, first: bytes | None) -> bytes | None:
        found = [first]
        while found[-1] is not None and len(found[-1]) == PIECE_BYTES:
            found.append(store.redis.hget(key, f"{len(found)}:{name}"))
        return None if found[-1] is None else b"".join(filter(None, found))

    return store.ask(lambda: list(map(whole, names, store.redis.hmget(key, [f"0:{name}" for name in names]))))
