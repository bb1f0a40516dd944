"""A Hypothesis strategy that damages a good file, for testing readers."""

from hypothesis import strategies as st

_SPLINTERS = [
    *(b'"', b",", b";", b"\n", b"\r", b"\t", b"\0", b"\xff", b"\xc3", b"-", b".", b":", b" "),
    *(b"[", b"]", b"{", b"}", b"&a ", b"*a", b"!!int ", b"!!timestamp ", b"? ", b"<<: ", b"\\"),
    *(b"NaN", b"null", b"1e999", b"9" * 30, b"9" * 5000, b"\\ud800", "²٣".encode()),
]


@st.composite
def damaged(draw, original):
    """`original` after a few cuts, repeats and insertions."""
    data = original
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(data)))
        end = start + draw(st.sampled_from([0, 0, 1, 1, 2, 7, 40, len(data)]))
        patch = draw(st.sampled_from([b"", data[start:end] * 2, *_SPLINTERS]))
        data = data[:start] + patch + data[end:]
    return data
