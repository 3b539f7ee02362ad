"""WLCSS and OLM-WLCSS as their papers state them: whole matrices, traced back from the end."""

from support.oracle import MOST, Match, arbitrate, clamp, frames, published_scores, search_max

from wristspot.firmware.harness import Detection, Rule


def symbols_of(codebook, rows):
    def squared(frame, symbol):
        return sum((a - b) ** 2 for a, b in zip(frame, codebook.centres[symbol], strict=True))

    return [min(range(len(codebook.centres)), key=lambda s: squared(row, s)) for row in rows]


def warping_lcss(template, stream, gaps, reward):
    """W[i][j], from 1, and the cell that each came from. The first symbols have no gap before."""
    elements = template.elements
    w = [[0] * (len(stream) + 1) for _ in range(len(elements) + 1)]
    came_from = {}
    for i, element in enumerate(elements, 1):
        for j, symbol in enumerate(stream, 1):
            if element == symbol:
                ways = [(w[i - 1][j - 1] + reward, (i - 1, j - 1))]
            else:
                in_template = gaps[elements[max(i - 2, 0)]][element]
                in_stream = gaps[stream[j - 2]][symbol] if j > 1 else 0
                ways = [
                    (w[i - 1][j] - template.penalty * in_template, (i - 1, j)),
                    (w[i][j - 1] - template.penalty * in_stream, (i, j - 1)),
                ]
            ways = [(clamp(score, -32768, 32767), cell) for score, cell in ways]
            w[i][j], came_from[i, j] = max(ways, key=lambda way: way[0])
    return w, came_from


def matched_frames(came_from, cell):
    """The frames of the matches on the path to `cell`, the last one first."""
    matched = []
    while cell in came_from:
        if came_from[cell] == (cell[0] - 1, cell[1] - 1):
            matched.append(cell[1] - 1)
        cell = came_from[cell]
    return matched


def wlcss_offers(tables, rows):
    """The offers of each frame, and those that a flush chooses from."""
    (codebook,) = tables.symbols.codebooks
    stream = symbols_of(codebook, rows)
    offers = [[] for _ in range(len(rows) + 1)]
    for template in tables.templates:
        w, came_from = warping_lcss(template, stream, codebook.gaps, tables.reward)
        scores, size = w[-1], len(template.elements)
        for t in range(len(rows)):
            is_peak = scores[t] < scores[t + 1] == max(scores[t + 1 : t + 3])
            if is_peak and scores[t + 1] > template.threshold:
                matched = matched_frames(came_from, (size, t + 1))
                if matched:
                    length = min(t + 1 - matched[-1], MOST)
                    norm_sim = 255 * len(matched) // max(size, length)
                    offers[t + 1].append(Match(norm_sim, t + 1 - length, t, template.gesture))
    return offers[:-1], highest(offers[-1])


def highest(matches):
    return sorted(matches, key=lambda match: -match.score)[:1]


def olm_offers(tables, rows):
    blocks = []
    for template, codebook in zip(tables.templates, tables.symbols.codebooks, strict=True):
        table = [codebook.gaps[symbol] for symbol in symbols_of(codebook, rows)]
        blocks.append((template, published_scores(template, table, tables.reward, 0), codebook))

    def searched(t):
        """For each block, what has fired by frame `t`, and the peak that stands then."""
        return [search_max(each, scores[: t + 1], book.window) for each, scores, book in blocks]

    def decide(match, t):
        def coincides(other):
            shared = min(match.last, other.last) - max(match.first, other.first) + 1
            return t - other.last < MOST and shared > min(match.length, other.length) / 3

        bits = [
            any(coincides(other) for other in [*list(fired.values())[-1:], standing] if other)
            for fired, standing in searched(t)
        ]
        tree, node = tables.symbols.tree, 0
        while tree[node].jump:
            node += tree[node].jump if bits[tree[node].block] else 1
        gesture = tables.templates[tree[node].block].gesture
        return match._replace(score=tree[node].score, gesture=gesture)

    def decided(matches, t):
        return [match for match in (decide(each, t) for each in highest(matches)) if match.score]

    last = len(rows) - 1
    whole = searched(last)
    offers = [decided([f[t] for f, _ in whole if t in f], t) for t in range(len(rows))]
    return offers, decided([standing for _, standing in whole if standing], last)


def spot(tables, samples):
    """The events that `Core.spot` gives."""
    rows, hop = frames(tables.framing, samples), tables.framing.hop
    offers, at_flush = (wlcss_offers if tables.rule is Rule.WLCSS else olm_offers)(tables, rows)
    return [
        Detection(
            (match.first + 1) * hop - hop // 2,
            (match.last + 2) * hop - hop // 2 - 1,
            match.gesture,
            match.score,
            min((frame + 2) * hop, len(samples)) - 1,
        )
        for frame, match in arbitrate(tables, offers, at_flush, lambda match, t: False)
    ]
