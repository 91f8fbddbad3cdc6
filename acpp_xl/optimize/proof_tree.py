"""The search of one term: branch and price on totals while that pays, and in each leaf a list for branch and cut."""

from __future__ import annotations

import math
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

from acpp_xl.optimize.bounds import Certificate, SearchState, trivial_certificate
from acpp_xl.optimize.branch_rows import Branch
from acpp_xl.optimize.branching import BranchAndCut
from acpp_xl.optimize.compiler import Floats, cores
from acpp_xl.optimize.deadline import Deadline, Pace
from acpp_xl.optimize.interior import InteriorMaster
from acpp_xl.optimize.listing import ColumnEnumerator
from acpp_xl.optimize.parameters import PARAMETERS
from acpp_xl.optimize.pricer import Pricer
from acpp_xl.optimize.search_log import SearchLog
from acpp_xl.optimize.subset_rows import NO_CUTS

_MOST_UNITS = 2.0**50  # floats still count these exactly


@dataclass
class Leaf:
    """The plans that keep some branches. Only one with a `master` can be split."""

    pricer: Pricer
    certificate: Certificate
    master: InteriorMaster | None
    bound: float = 0.0
    settled: bool = True  # whether the certificate is about as good as it gets
    may_be_empty: bool = False  # as its relaxation breaks a limit
    may_split: bool = True
    totals_tried: list[int] = field(default_factory=list)
    search: BranchAndCut | None = None
    listed: int = 0  # the most columns that its last list might have


class ProofTree:
    """A resumable search for the least value of a term, with the earlier ones held at `given`, their lower bounds.

    The `pace` is that of listing columns. Gaps and gains are measured in *reaches*: how far a first, short list raises
    a leaf's bound or, if that is more, how far splits have raised a bound above the root's.
    """

    def __init__(self, state: SearchState, root: Leaf, term: int, given: Floats, pace: Pace, log: SearchLog) -> None:
        self._state, self._term, self._given, self._pace, self._log = state, term, given.copy(), pace, log
        self._unit, self._name = float(state.problem.units[term]), state.problem.terms[term]
        self._leaves, self._work, self._root_bound = [root], 0, self._relaxed(root)
        self._reach = 0.0  # until the root has been listed, before which nothing is split

    def _turn(self, leaf: Leaf) -> tuple[float, float]:
        """Return the key by which leaves are taken up, the least first."""
        return leaf.bound, self._relaxed(leaf)

    @property
    def _lowest(self) -> Leaf:
        return min(self._leaves, key=self._turn)

    @property
    def columns_in_search(self) -> float:
        """The length of the list that is being searched, or infinity if there is none."""
        search = self._lowest.search
        return search.columns if search and not search.finished else math.inf

    @property
    def _highest(self) -> float:
        """The highest value that is of interest."""
        state = self._state
        comparable = (state.score <= self._given + state.problem.units / 2)[: self._term].all()
        return float(state.score[self._term] - self._unit if comparable else _MOST_UNITS * self._unit)

    def _is_beaten(self, leaf: Leaf) -> bool:
        return leaf.bound > self._highest + self._unit / 2

    def _relaxed(self, leaf: Leaf) -> float:
        return leaf.certificate.bound(self._term, self._given)

    def _far_above(self, bound: float) -> float:
        """Return the bound past which a leaf need not be priced further, while the lowest leaf has this one."""
        return min(bound + PARAMETERS.far_reaches * self._reach, self._highest + self._unit / 2)

    def _generate(self, leaf: Leaf, far: float, deadline: Deadline) -> int:
        """Generate columns until a leaf's relaxation is solved or its bound passes `far`. Return the work done."""
        master, precision = leaf.master, max(self._unit, self._reach) * PARAMETERS.leaf_precision
        assert master

        def enough(certificate: Certificate | None) -> bool:
            bound = certificate.bound(self._term, self._given) if certificate else -math.inf
            return master.value - bound < precision or bound > far

        rounds = master.rounds
        leaf.certificate = master.generate(deadline, enough) or leaf.certificate
        leaf.bound = max(leaf.bound, self._state.round_up(self._term, relaxed := self._relaxed(leaf)))
        leaf.settled = relaxed <= far or master.value - relaxed < precision
        leaf.may_be_empty = master.breaks_a_limit and self._term > 0
        return (master.rounds - rounds) * PARAMETERS.work_per_round * master.problem.rows

    def _is_empty(self, master: InteriorMaster, deadline: Deadline) -> bool:
        """Return whether the relaxation of the term before shows that no plan of a leaf meets its target."""
        term, state = self._term - 1, self._state

        def beyond(certificate: Certificate | None) -> bool:
            bound = state.round_up(term, certificate.bound(term, self._given)) if certificate else 0
            return bool(bound > self._given[term] + state.problem.units[term] / 2)

        return beyond(master.for_term_before().generate(deadline, beyond))

    def _children(self, leaf: Leaf, master: InteriorMaster, deadline: Deadline) -> list[Leaf]:
        """Return the two sides of the next of the `firmest_totals`, if together they leave less work than the leaf."""
        relaxed = self._relaxed(leaf)
        self._reach = reach = max(self._reach, relaxed - self._root_bound)
        # A leaf that has outlasted other tries has a wide gap, across which other totals are the firm ones.
        totals = master.firmest_totals(reach * PARAMETERS.gap_per_try ** len(leaf.totals_tried), deadline)
        if (total := next((total for total in totals if total not in leaf.totals_tried), None)) is None:
            return []
        counted, below, far = 1.0 * master.pricer.totals[total], math.floor(totals[total]), self._far_above(relaxed)
        sides = [
            master.branched(branch, reach) for branch in (Branch(counted, below, 1), Branch(counted, below + 1, -1))
        ]
        children = [
            Leaf(side.branched_pricer, trivial_certificate(side.branched_pricer.problem, self._term), side, leaf.bound)
            for side in sides
        ]
        with ThreadPoolExecutor(min(cores(), len(children))) as pool:
            self._work += sum(pool.map(lambda child: self._generate(child, far, deadline), children))
        leaf.totals_tried.append(total)
        gains = [max(bound - relaxed, 0) / reach for bound in map(self._relaxed, children) if bound <= far]
        return children if sum(PARAMETERS.work_per_reach**-gain for gain in gains) < 1 else []

    def _begin_search(self, leaf: Leaf, most_listed: float, deadline: Deadline) -> bool:
        """Start branch and cut over more columns than last time. Return False if those are too many."""
        longer = min(PARAMETERS.enumeration_growth * leaf.listed, PARAMETERS.max_enumerated)
        most = longer or PARAMETERS.first_enumerated
        if most > most_listed or not self._pace.in_time(most, deadline):
            return False
        started, targets = time.perf_counter(), self._given.copy()
        targets[self._term], leaf.listed = leaf.bound, most
        enumerator = ColumnEnumerator(leaf.pricer, leaf.certificate, self._term, targets)
        listing = enumerator.widest(self._highest, most, deadline)
        if not longer:
            reached = listing.cutoff if listing else leaf.bound
            self._reach = max(self._reach, reached + self._unit - self._relaxed(leaf), self._unit)
        self._work += most * PARAMETERS.work_per_listed
        if listing:
            self._log.note(f"listed {len(listing.columns)} columns for {self._name} up to {listing.cutoff:.10g}")
            leaf.search = BranchAndCut(leaf.pricer, self._state, listing, leaf.search.cuts if leaf.search else NO_CUTS)
        self._pace.record(most, time.perf_counter() - started)
        return listing is not None or most < PARAMETERS.max_enumerated

    def _search(self, leaf: Leaf, work: int, most_listed: float, deadline: Deadline) -> bool:
        """Go on with a leaf's search or, where that is finished, begin another. Return False if it cannot."""
        needs_list = leaf.search is None or leaf.search.finished or leaf.search.badly_scaled
        if needs_list and not self._begin_search(leaf, most_listed, deadline):
            return False
        leaf.may_split = len(leaf.totals_tried) < PARAMETERS.max_split_tries
        if (search := leaf.search) is None or search.finished:
            return True
        if search.rows > PARAMETERS.max_rows or not self._pace.in_time(search.columns, deadline):
            return False
        self._work += search.run(work, deadline)
        leaf.bound = max(leaf.bound, self._state.round_up(self._term, search.bound))
        self._log.note(f"{search.nodes} nodes bound {self._name} by {search.bound:.10g}, in 1 of {len(self._leaves)}")
        return True

    def _step(self, leaf: Leaf, work: int, most_listed: float, deadline: Deadline) -> bool:
        """Do the next thing for a leaf. Return False if nothing can be done."""
        master = leaf.master
        if master and leaf.may_be_empty:
            leaf.bound, leaf.may_be_empty = math.inf if self._is_empty(master, deadline) else leaf.bound, False
        elif master and not leaf.settled:
            self._work += self._generate(leaf, self._far_above(leaf.bound), deadline)
        elif master and leaf.may_split and self._reach and len(self._leaves) < PARAMETERS.max_leaves:
            children, leaf.may_split = self._children(leaf, master, deadline), False
            self._leaves = [other for other in self._leaves if other is not leaf] + (children or [leaf])
        else:
            return self._search(leaf, work, most_listed, deadline)
        return True

    def _free_memory(self) -> None:
        """Drop what will not be taken up again, or not soon. The leaf that is next keeps its search."""
        columns, roots, saved, most_columns = 0, 0, 0, 0
        for leaf in sorted(self._leaves, key=self._turn):
            if self._is_beaten(leaf):
                leaf.master = leaf.search = None
            if (search := leaf.search) is None:
                continue
            most_columns = most_columns or PARAMETERS.max_enumerated + leaf.listed
            if columns + search.columns > most_columns or roots > PARAMETERS.leaves_basis_bytes:
                leaf.search, leaf.listed = None, leaf.listed // PARAMETERS.enumeration_growth
            else:
                saved += search.keep_bases_within(PARAMETERS.leaves_basis_bytes - saved)
            columns, roots = columns + search.columns, roots + search.root_bytes

    def run(self, work: int, most_listed: float, deadline: Deadline) -> None:
        """Do about so much more work, with lists of at most so many columns, and record the bounds reached."""
        state, term, enough = self._state, self._term, self._work + work
        target = state.bound(term, self._given)
        for leaf in self._leaves:
            leaf.bound = max(leaf.bound, target)
        while self._work < enough and not deadline.passed and not self._is_beaten(leaf := self._lowest):
            if not self._step(leaf, enough - self._work, most_listed, deadline):
                break
            self._free_memory()
            if (bound := self._lowest.bound) == math.inf:
                state.add_bound(term - 1, self._given, self._given[term - 1] + state.problem.units[term - 1])
                self._log.note(f"branching on totals raises the bound on {state.problem.terms[term - 1]}")
            elif bound > state.bound(term, self._given):
                state.add_bound(term, self._given, bound)
            # The terms after this one may have a plan at its new target.
            if bound > target + self._unit / 2 and term < len(state.terms) - 1:
                break
