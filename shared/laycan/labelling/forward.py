"""Forward labelling in time order: the one search behind pricing and listing.

Each kernel works for a while and returns, with its state in the store, so that Python can see a cancel or
give it more room.
"""

from typing import Any

import numpy as np

from laycan.arrays import Flags, Floats
from laycan.kernels import inline, inner, kernel
from laycan.labelling.aim import Aim
from laycan.labelling.dominance import file_label, is_outdone, least_completion
from laycan.labelling.marks import copy_marks
from laycan.labelling.moves import DISCHARGE, LOAD, STAY, Workspace, aboard_after, fold, list_moves, unfold
from laycan.labelling.store import Store, raise_completion, span_periods
from laycan.voyage.sailing import close, leg_to, start
from laycan.voyage.tables import NEVER, as_long
from laycan.voyage.view import ShipView, scramble

DONE, PAUSED, FULL = range(3)
BEAM_LOADS = 4
"""The beam keeps labels apart by their last call or time and, up to this, by the cargoes aboard."""

_SLICE = 400_000
_INDEX_BITS = 30
_SHARE_OF_DELIVERY = 0.8
"""The rest of the way is likely to be shared with cargoes that are yet to be loaded."""


@kernel
def extend_labels(view: ShipView, aim: Aim, space: Workspace, store: Store, guide: Store) -> int:
    """Extend the labels of `store`. A listing with a finite gap takes its bounds from `guide`."""
    tally = store.tally[0]
    if tally.labels == 0:
        _open(view, aim, store)
    pause_at = tally.work + _SLICE
    while tally.queued:
        if tally.work >= pause_at:
            return PAUSED
        if tally.labels + len(space.moves) > len(store.labels):
            return FULL
        index = _pop(store)
        label = store.labels[index]
        if not label.alive:
            continue
        ancestor = unfold(view, aim, store.labels, index, space)
        # Move 0 is the label itself. Pricing asks again, as better ones may have come since it was made.
        place = 0
        end = 1
        while place < end:
            move = space.moves[place]
            is_wanted = place == 0 and (aim.listing or index == 0)
            if not is_wanted:
                label.alive &= place > 0  # So that it does not stand in for itself.
                is_wanted = _is_promising(view, aim, space, store, guide, move, label if place == 0 else move)
            if is_wanted and place == 0:
                label.alive = True
                end = list_moves(view, aim, space)
                tally.work += end + (len(view.offers) >> 4)
            elif is_wanted and not (aim.listing and _is_listed(view, store, move)):
                _add(view, aim, store, move)
            place += 1
        fold(store.labels, index, ancestor, space)
        _count_looks(tally, guide.tally[0])
    return DONE


@kernel
def sweep_completions(
    view: ShipView, aim: Aim, least: float, space: Workspace, store: Store, usable: Flags
) -> int:
    """After exact pricing, raise each label's `completion` to the best bound that its moves give.

    No schedule has a reduced cost below `least`. Every value is a valid bound before and after, so order
    matters only for strength. The queue is empty by now, and holds the labels latest first. Offers that may
    be in a schedule within `aim.gap` are marked `usable`.
    """
    tally = store.tally[0]
    pause_at = tally.work + _SLICE
    while tally.swept < tally.queued:
        if tally.work >= pause_at:
            return PAUSED
        index = store.queue[tally.swept]
        tally.swept += 1
        label = store.labels[index]
        ancestor = unfold(view, aim, store.labels, index, space)
        best = aim.ceiling - label.reduced_cost - least  # For the moves that are not listed.
        if not label.aboard:
            best = min(best, close(view.ship, label) - least)
        end = list_moves(view, aim, space)
        tally.work += end + (len(view.offers) >> 4)
        for place in range(1, end):
            move = space.moves[place]
            step = move.reduced_cost - label.reduced_cost
            bound = max(-move.reduced_cost, move.completion - least)  # No schedule beats the ship's best.
            enough = best - step
            is_in_doubt = move.action != DISCHARGE and not usable[move.offer]
            if is_in_doubt:
                enough = np.inf
            if bound < enough:
                bound = max(bound, least_completion(view, aim, store, space, move, bound, enough))
                best = min(best, step + bound)
            if is_in_doubt and move.reduced_cost + bound <= aim.gap:
                usable[move.offer] = True
        raise_completion(store, label, best)
        fold(store.labels, index, ancestor, space)
        _count_looks(tally, tally)
    return DONE


@inline
def _count_looks(tally: Any, guide: Any) -> None:
    tally.work += (tally.looks + guide.looks) >> 5
    tally.looks = guide.looks = 0


@inner
def _open(view: ShipView, aim: Aim, store: Store) -> None:
    """Label 0 enters no bucket: it cannot stand in for others, as doing nothing costs a lay-up."""
    root = store.labels[0]
    root.time, root.port, root.aboard, _, root.cost = start(view.ship)
    root.reduced_cost = root.cost
    root.open_until = -NEVER
    root.key = root.check = np.uint64(0)
    root.alive = True
    root.loaded = 0
    copy_marks(aim.marks.opening[0], root)
    span_periods(store, root.time, view.offers[len(view.offers) - 1].load_by if len(view.offers) else 0)
    store.queue[0] = 0
    store.tally[0].labels = store.tally[0].queued = 1


@inline
def _is_promising(
    view: ShipView, aim: Aim, space: Workspace, store: Store, guide: Store, move: Any, label: Any
) -> bool:
    """`label` is the move, or the label that move 0 stands for.

    In pricing, `completion` is minus the reduced cost, so this asks for a stand-in that is no dearer. A beam
    by periods takes in a label when it is made, and one by calls when its turn comes.
    """
    width = aim.beam.shape[1]
    is_new = move.action != STAY
    kind = 0
    score = 0.0
    if width:
        kind = _kind(view, aim, label)
        score = _score(view, space, move)
        if score > aim.beam[kind, width - 1] or (is_new and score == aim.beam[kind, width - 1]):
            store.tally[0].cut = True
            return False
    least = aim.gap - move.reduced_cost if aim.listing else -move.reduced_cost
    if least < np.inf:
        bound = least_completion(view, aim, guide, space, move, least, least)
        if bound > least or (bound == least and not aim.listing):
            return False
    if width and is_new == (aim.period > 0):
        _enter(aim.beam, kind, score)
    return True


@inline
def _enter(beam: Floats, kind: int, score: float) -> None:
    place = beam.shape[1] - 1
    while place and beam[kind, place - 1] > score:
        beam[kind, place] = beam[kind, place - 1]
        place -= 1
    beam[kind, place] = score


@inline
def _kind(view: ShipView, aim: Aim, label: Any) -> int:
    if aim.period:
        group = min((label.time - view.ship.open_at) // aim.period, len(aim.beam) // BEAM_LOADS - 1)
    else:
        group = 2 * label.offer + (label.action == LOAD)
    return group * BEAM_LOADS + min(label.aboard, BEAM_LOADS - 1)


@inline
def _score(view: ShipView, space: Workspace, move: Any) -> float:
    """The reduced cost, with a guess at what delivering the cargoes aboard will add.

    Each one's port is joined to the ship's, or to that of one before it, by the cheapest leg.
    """
    aboard_after(space, move)
    score = move.reduced_cost + view.ship.hire * (move.time - view.ship.open_at)
    for place in range(move.aboard):
        stop = view.stops[2 * space.spare[place] + 1]
        nearest = leg_to(view.ship, move, stop, as_long(0))[1]
        for other in range(place):
            port = view.stops[2 * space.spare[other] + 1].port
            nearest = min(nearest, view.ship.legs[port, stop.port, 1, 0].cost)
        score += stop.cost + _SHARE_OF_DELIVERY * nearest
    return score


@inline
def _is_listed(view: ShipView, store: Store, move: Any) -> bool:
    """Give the move the key of all its calls, and say whether a better order of them is known."""
    offer = view.offers[move.offer]
    parent = store.labels[move.parent]
    move.key = parent.key ^ (offer.key if move.action == LOAD else scramble(offer.key))
    move.check = parent.check ^ (offer.check if move.action == LOAD else scramble(offer.check))
    return is_outdone(view.ship, store, move)


@inline
def _add(view: ShipView, aim: Aim, store: Store, move: Any) -> None:
    tally = store.tally[0]
    index = tally.labels
    tally.labels += 1
    move.alive = True
    move.completion = -move.reduced_cost
    store.labels[index] = move
    file_label(view.ship, aim, store, index)
    if move.aboard == 0 and move.time > view.offers[len(view.offers) - 1].load_by:
        return  # Nothing can follow.
    entry = min(move.time - view.ship.open_at, (1 << 63 - _INDEX_BITS) - 1) << _INDEX_BITS | index
    place = tally.queued
    tally.queued += 1
    while place and store.queue[(place - 1) >> 1] > entry:
        store.queue[place] = store.queue[(place - 1) >> 1]
        place = (place - 1) >> 1
    store.queue[place] = entry


@inline
def _pop(store: Store) -> int:
    queue = store.queue
    tally = store.tally[0]
    first = queue[0]
    size = tally.queued = tally.queued - 1
    last = queue[size]
    place = 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        # No branch, which would be a toss-up. A missing second child reads `last`, and that ends the loop.
        child += queue[child + 1] < queue[child]
        if queue[child] >= last:
            break
        queue[place] = queue[child]
        place = child
    queue[place] = last
    return first & (1 << _INDEX_BITS) - 1
