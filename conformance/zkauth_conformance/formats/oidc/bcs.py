"""Reading BCS, the encoding of Sui's signatures."""

_MAX_LENGTH_BYTES = 5


class Reader:
    """Each method takes the name of the item, and raises `ValueError` with it."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._position = 0

    def take(self, size: int, item: str) -> bytes:
        left = len(self._data) - self._position
        if size > left:
            raise ValueError(f"cut short in {item}, which needs {size:,} bytes where {left:,} are left")
        start = self._position
        self._position += size
        return self._data[start : self._position]

    def number(self, size: int, item: str) -> int:
        return int.from_bytes(self.take(size, item), "little")

    def length(self, item: str) -> int:
        """ULEB128: seven bits a byte, the lowest first. The top bit says that another byte follows."""
        length = 0
        for position in range(_MAX_LENGTH_BYTES):
            more, bits = divmod(self.number(1, item), 128)
            length += bits << (7 * position)
            if more:
                continue
            if position > 0 and bits == 0:
                raise ValueError(f"the length of {item} is not in its shortest form")
            return length
        raise ValueError(f"the length of {item} takes more than {_MAX_LENGTH_BYTES} bytes")

    def byte_vector(self, item: str) -> bytes:
        return self.take(self.length(item), item)

    def string(self, item: str) -> str:
        try:
            return self.byte_vector(item).decode()
        except UnicodeDecodeError:
            raise ValueError(f"{item} is not UTF-8") from None

    def strings(self, item: str) -> list[str]:
        return [self.string(item) for _ in range(self.length(item))]

    def finish(self) -> None:
        left = len(self._data) - self._position
        if left:
            raise ValueError(f"bytes are left over after its end: {left:,}")
