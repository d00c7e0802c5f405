"""Which calls a ship can make next, given what it has done.

A label is the beginning of a schedule. It holds its last move and its parent's index, and label 0 is the
ship lying open.
"""

from typing import Any, NamedTuple

import numpy as np

from laycan.arrays import Ints
from laycan.kernels import inline
from laycan.labelling.aim import Aim
from laycan.labelling.marks import copy_marks, mark_loading, penalty_of, remembers
from laycan.labelling.outlook import least_ahead
from laycan.voyage.sailing import State, choices, extend
from laycan.voyage.shortcuts import can_deliver
from laycan.voyage.tables import NEVER, PART_LOAD, Records, record_type
from laycan.voyage.view import ShipView

LOAD, DISCHARGE, CARRY, STAY = range(4)
"""`CARRY` makes both calls of a cargo that sails alone, where there is no choice of legs. `STAY` stands for a
label as it is."""

LABEL = record_type(
    key="u8",  # With `check`, 128 bits for the cargoes aboard or, in a listing, for all calls made.
    check="u8",
    time="i8",  # When the last call ends.
    completion="f8",  # See `dominance.least_completion`.
    next="i4",  # In its bucket.
    port="i2",
    action="i1",
    alive="?",
    reduced_cost="f8",  # The cost less the duals of the cargoes loaded, with the penalties of cuts.
    memory_low="i8",  # These four are its `marks`.
    memory_high="i8",
    parity_low="i8",
    parity_high="i8",
    open_until="i8",  # The last minute at which a cargo that it has delivered could be loaded.
    cost="f8",  # Without what `close` adds.
    parent="i4",
    offer="i4",
    aboard="i4",
    loaded="i4",  # How many cargoes, in all.
)

UNSEEN, ABOARD, DELIVERED = range(3)


class Workspace(NamedTuple):
    """The label in hand, unfolded, and the moves open to it."""

    status: Ints
    """By offer: `UNSEEN`, `ABOARD` or `DELIVERED`. One that it is too late to load may stay `UNSEEN`."""
    aboard: Ints
    """The offers aboard, in its first `label.aboard` places."""
    spare: Ints
    moves: Records
    """Labels in the making. Move 0 is the label itself. Their keys stand for the cargoes aboard."""


def empty_workspace(offer_count: int, choice_count: int) -> Workspace:
    status, aboard, spare = np.zeros((3, offer_count + 1), np.int32)
    return Workspace(status, aboard, spare, np.empty(offer_count * choice_count + 2, LABEL))


@inline
def unfold(view: ShipView, aim: Aim, labels: Records, index: int, space: Workspace) -> int:
    """Take a label in hand. `fold` must follow before the next, with the ancestor that this returns.

    Of the cargoes delivered, only those matter that could still be loaded, and in relaxed pricing none.
    """
    space.moves[0] = labels[index]
    here = space.moves[0]
    here.action = STAY
    here.parent = index
    here.key = here.check = np.uint64(0)
    is_whole = aim.listing or not aim.relaxed
    count = 0
    while index > 0 and (count < here.aboard or (is_whole and labels[index].open_until >= here.time)):
        label = labels[index]
        if space.status[label.offer] == UNSEEN:
            space.status[label.offer] = ABOARD if label.action == LOAD else DELIVERED
            if label.action == LOAD:
                space.aboard[count] = label.offer
                count += 1
                here.key ^= view.offers[label.offer].key
                here.check ^= view.offers[label.offer].check
        index = label.parent
    return index


@inline
def fold(labels: Records, index: int, ancestor: int, space: Workspace) -> None:
    while index != ancestor:
        space.status[labels[index].offer] = UNSEEN
        index = labels[index].parent


@inline
def aboard_after(space: Workspace, move: Any) -> None:
    """Put the offers that are aboard after a move in `space.spare`."""
    count = 0
    for place in range(space.moves[0].aboard):
        if move.action != DISCHARGE or space.aboard[place] != move.offer:
            space.spare[count] = space.aboard[place]
            count += 1
    if move.action == LOAD:
        space.spare[count] = move.offer


@inline
def list_moves(view: ShipView, aim: Aim, space: Workspace) -> int:
    """Write the moves from the label in hand to `space.moves[1:end]`, and return `end`.

    A move's `completion` is its outlook. Those that cannot end below the ceiling are left out.
    """
    ship, stops, offers = view[:3]
    here = space.moves[0]
    load = 0.0
    deadline = NEVER
    for place in range(here.aboard):
        load += stops[2 * space.aboard[place]].change
        deadline = min(deadline, stops[2 * space.aboard[place] + 1].closes)
    state = State(here.time, here.port + 0, here.aboard + 0, load, here.cost)
    # Cargo that is aboard as the ship opens must be carried, so a schedule without it is of no use.
    is_held = state.aboard < view.owed and state.port == ship.open_port

    end = 1
    for place in range(0 if is_held else here.aboard):
        index = space.aboard[place]
        for choice in range(choices(ship)):
            broken, after = extend(ship, state, stops[2 * index + 1], choice)
            if broken:
                break
            move = space.moves[end]
            _write(move, here, offers[index], index, DISCHARGE, after, least_ahead(aim.outlook, ship, after))
            end += move.reduced_cost + move.completion < aim.ceiling and _can_go_on(view, space, move)

    barred = ABOARD if aim.relaxed and not aim.listing else ABOARD | DELIVERED
    room = aim.ceiling - here.reduced_cost + here.cost
    for index in range(first_open(offers, here.time), len(offers) if load < np.inf else 0):
        offer = offers[index]
        if offer.later_from > deadline:
            break
        stop = stops[2 * index]
        if space.status[index] & barred or (is_held and stop.port != state.port):
            continue
        dual = aim.duals[offer.cargo]
        for choice in range(choices(ship)):
            broken, after = extend(ship, state, stop, choice)
            if broken:
                break
            action = LOAD
            ahead = -np.inf
            if stop.kind != PART_LOAD:
                ahead = np.inf
                delivered = after
                for laden_choice in range(choices(ship)):
                    broken, delivered = extend(ship, after, stops[2 * index + 1], laden_choice)
                    if broken:
                        break
                    ahead = min(
                        ahead, delivered.cost - after.cost + least_ahead(aim.outlook, ship, delivered)
                    )
                if after.cost - dual + ahead >= room:
                    continue
                if choices(ship) == 1:
                    action = CARRY
                    ahead -= delivered.cost - after.cost
                    after = delivered
            move = space.moves[end]
            _write(move, here, offer, index, action, after, ahead)
            move.reduced_cost -= dual
            if len(aim.marks.own):
                if remembers(aim.marks, here, offer.cargo):
                    break
                low, high = mark_loading(aim.marks, move, offer.cargo, not aim.listing)
                move.reduced_cost += penalty_of(aim.marks, low, high)
            if stop.kind == PART_LOAD:
                end += _can_go_on(view, space, move)
            else:
                end += move.reduced_cost + ahead < aim.ceiling
    return end


@inline
def first_open(offers: Records, time: int) -> int:
    """A bisection whose steps do not depend on `time`, so that the processor foresees them."""
    low = 0
    span = len(offers) + 1
    while span > 1:
        half = span >> 1
        low += half * (offers[low + half - 1].load_by < time)
        span -= half
    return low


@inline
def _write(move: Any, here: Any, offer: Any, index: int, action: int, after: State, ahead: float) -> None:
    move.parent = here.parent
    move.offer = index
    move.action = action
    move.time = after.time
    move.port = after.port
    move.aboard = after.aboard
    move.loaded = here.loaded + (action != DISCHARGE)
    move.cost = after.cost
    move.reduced_cost = here.reduced_cost + (after.cost - here.cost)
    move.completion = ahead
    copy_marks(here, move)
    move.open_until = here.open_until if action == LOAD else max(here.open_until, offer.load_by)
    move.key = here.key if action == CARRY else here.key ^ offer.key
    move.check = here.check if action == CARRY else here.check ^ offer.check


@inline
def _can_go_on(view: ShipView, space: Workspace, move: Any) -> bool:
    aboard_after(space, move)
    return can_deliver(view.stops, view.least_minutes, move, space.spare)
