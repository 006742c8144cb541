// The update of src/models/spectrum/loops/equations.ts and self-energy.ts, two points at a time.
// Link k − 1 is that of member k.
import { ROUNDING, SMALLEST_REMAINDER } from '../../src/models/spectrum/rounding';
import { eliminate } from './elimination';
import { add, both, loadLanes, multiply, storeLanes, subtract, sumOfLanes } from '../common/lanes';
import { Complex, complexAt, firstsOf, inverseSquare, secondsOf } from './complex';
import { draw, eta, Link, linkAt, Pair, x } from './rows';

/** The head of a node's plan, as src/models/spectrum/loops/wasm-equations.ts writes it. */
@unmanaged
export class Plan {
  members: usize;
  /** The first member that hangs by a single edge. */
  firstPlain: usize;
  loopBranches: usize;
  systemCount: usize;
  /** The rest are addresses. By member: its entry of D, or its term of the sum if it hangs by a single edge. */
  inputs: usize;
  /** By system. Those of whole branches come first. */
  solutions: usize;
  entries: usize;
  steps: usize;
  cutStarts: usize;
  cutBranches: usize;
  cutSystems: usize;
}

const NO_MEMBER: usize = 0;
/** Denominators: z − M(j,j) alone, less the whole sum, and less a part of it. */
const BARE = changetype<Complex>(memory.data(32, 32));
const WHOLE = changetype<Complex>(memory.data(32, 32));
const PART = changetype<Complex>(memory.data(32, 32));

function wordAt(array: usize, index: usize): usize {
  return load<usize>(array + 4 * index);
}

/** Solves the first `count` systems, and writes the denominator of the node's own g to `WHOLE`. */
function sumWhole(plan: Plan, pair: Pair, diagonal: f64, count: usize): void {
  gather(plan, pair);
  eliminate(plan.steps, plan.entries, count, plan.inputs, plan.solutions);
  BARE.set(subtract(loadLanes(x + pair.one, x + pair.other), both(diagonal)), both(eta));
  sumUncut(plan, NO_MEMBER, 0, 0, WHOLE);
}

export function measurePair(plan: Plan, pair: Pair, diagonal: f64, densities: usize): void {
  sumWhole(plan, pair, diagonal, plan.loopBranches);
  const scale = multiply(inverseSquare(WHOLE.real, WHOLE.imaginary), both(1 / Math.PI));
  storeLanes(densities + pair.one, densities + pair.other, multiply(WHOLE.imaginary, scale));
}

export function sendPair(plan: Plan, pair: Pair, diagonal: f64): void {
  sumWhole(plan, pair, diagonal, plan.systemCount);
  for (let member: usize = 1; member <= plan.members; member++) {
    sumCavity(plan, member);
    send(linkAt(member - 1), pair);
  }
}

function gather(plan: Plan, pair: Pair): void {
  for (let member: usize = 1; member <= plan.members; member++) {
    const link = linkAt(member - 1);
    const one = v128.load(link.incoming + 2 * pair.one);
    const other = v128.load(link.incoming + 2 * pair.other);
    const real = firstsOf(one, other);
    const imaginary = secondsOf(one, other);
    const isInLoop = member < plan.firstPlain;
    const scale = isInLoop ? inverseSquare(real, imaginary) : both(link.coupling);
    complexAt(plan.inputs, member).set(multiply(real, scale), multiply(imaginary, isInLoop ? f64x2.neg(scale) : scale));
  }
}

/** Leaves out the term of `skipped`, and the branches of the cuts from `cut` up to `end`, which come in rising order. */
function sumUncut(plan: Plan, skipped: usize, cut: usize, end: usize, sum: Complex): void {
  let real = BARE.real;
  let imaginary = BARE.imaginary;
  for (let branch: usize = 0; branch < plan.loopBranches; branch++) {
    if (cut < end && wordAt(plan.cutBranches, cut) === branch) {
      cut++;
    } else {
      real = subtract(real, complexAt(plan.solutions, branch).real);
      imaginary = subtract(imaginary, complexAt(plan.solutions, branch).imaginary);
    }
  }
  for (let member = plan.firstPlain; member <= plan.members; member++) {
    if (member === skipped) continue;
    real = subtract(real, complexAt(plan.inputs, member).real);
    imaginary = subtract(imaginary, complexAt(plan.inputs, member).imaginary);
  }
  sum.set(real, imaginary);
}

/** Writes the denominator of the message to this member to `PART`. */
function sumCavity(plan: Plan, member: usize): void {
  const first = plan.systemCount > 0 ? wordAt(plan.cutStarts, member) : 0;
  const end = plan.systemCount > 0 ? wordAt(plan.cutStarts, member + 1) : 0;
  let real = WHOLE.real;
  let imaginary = WHOLE.imaginary;
  if (member >= plan.firstPlain) {
    real = add(real, complexAt(plan.inputs, member).real);
    imaginary = add(imaginary, complexAt(plan.inputs, member).imaginary);
  }
  for (let cut = first; cut < end; cut++) {
    const term = complexAt(plan.solutions, wordAt(plan.cutBranches, cut));
    real = add(real, term.real);
    imaginary = add(imaginary, term.imaginary);
  }
  if (v128.any_true(f64x2.lt(imaginary, multiply(WHOLE.imaginary, both(SMALLEST_REMAINDER))))) {
    sumUncut(plan, member, first, end, PART);
    real = PART.real;
    imaginary = PART.imaginary;
  }
  for (let cut = first; cut < end; cut++) {
    const term = complexAt(plan.solutions, wordAt(plan.cutSystems, cut));
    real = subtract(real, term.real);
    imaginary = subtract(imaginary, term.imaginary);
  }
  PART.set(real, imaginary);
}

/** Sends 1 / `PART`. A change counts as a share of Im g. */
function send(link: Link, pair: Pair): void {
  const gain = inverseSquare(PART.real, PART.imaginary);
  const real = multiply(PART.real, gain);
  const depth = multiply(PART.imaginary, gain);
  const one = firstsOf(real, f64x2.neg(depth));
  const other = secondsOf(real, f64x2.neg(depth));
  const oneChange = f64x2.abs(subtract(one, v128.load(link.outgoing + 2 * pair.one)));
  const otherChange = f64x2.abs(subtract(other, v128.load(link.outgoing + 2 * pair.other)));
  v128.store(link.outgoing + 2 * pair.one, one);
  v128.store(link.outgoing + 2 * pair.other, other);
  const distance = add(firstsOf(oneChange, otherChange), secondsOf(oneChange, otherChange));
  const share = f64x2.div(subtract(distance, multiply(both(ROUNDING), add(f64x2.abs(real), depth))), depth);
  const hasMoved = f64x2.gt(share, both(0));
  const change = v128.and(share, hasMoved);
  const overdraft = draw(link.allowances + pair.one, link.allowances + pair.other, change);
  link.overdraft += sumOfLanes(v128.and(overdraft, hasMoved));
}
