/// <reference path="./types.d.ts" />
// Approximate minimum degree (Amestoy, Davis and Duff, 1996). An eliminated variable becomes an element, which stands
// for the clique of its neighbours, so the graph never grows. A variable lists its elements and then its variables.

// The fields of a node.
const START: i32 = 0;
const LENGTH: i32 = 1;
/** How many of its list are elements. */
const ELEMENTS: i32 = 2;
/** How many variables it stands for. It is negated while it is in the pivot's element, and 0 once it is gone. */
const WEIGHT: i32 = 3;
/** Of a variable, a bound on its external degree. Of an element, the weight of its variables. */
const DEGREE: i32 = 4;
/** 0 for an element that another has absorbed. */
const MARK: i32 = 5;
/**
 * Its neighbours in the list of its degree. While it is in the pivot's element: the next of its hash, and that hash.
 */
const NEXT: i32 = 6;
const PREVIOUS: i32 = 7;
const NODE: i32 = 8;

/** A row up to this length costs little, however it is ordered. */
const SHORTEST_DENSE: i32 = 100;

/**
 * A row that is ordered last may fill in entirely. Such rows shorter than 10·√n may add this many times the entries of
 * A.
 */
const MOST_DENSE_FILL: number = 20;

/** Marks start again at this, before they could overflow. */
const LARGEST_MARK: i32 = 1 << 30;

// The ordering in progress.
let n: i32 = 0;
/** The end of the lists. */
let used: i32 = 0;
/** Between two pivots, this exceeds every node's mark. */
let mark: i32 = 0;
let leastDegree: i32 = 0;
let remaining: i32 = 0;

function link(nodes: Ints, heads: Ints, i: i32, degree: i32): void {
  const next = heads[degree];
  nodes[NODE * i + DEGREE] = degree;
  nodes[NODE * i + NEXT] = next;
  nodes[NODE * i + PREVIOUS] = -1;
  if (next >= 0) nodes[NODE * next + PREVIOUS] = i;
  heads[degree] = i;
  if (degree < leastDegree) leastDegree = degree;
}

function unlink(nodes: Ints, heads: Ints, i: i32): void {
  const next = nodes[NODE * i + NEXT];
  const previous = nodes[NODE * i + PREVIOUS];
  if (next >= 0) nodes[NODE * next + PREVIOUS] = previous;
  if (previous >= 0) nodes[NODE * previous + NEXT] = next;
  else heads[nodes[NODE * i + DEGREE]] = next;
}

/** The variables that a node stands for are a ring of `members`. This joins that of `gone` to that of `kept`. */
function join(nodes: Ints, members: Ints, kept: i32, gone: i32): void {
  const next = members[kept];
  members[kept] = members[gone];
  members[gone] = next;
  nodes[NODE * gone + WEIGHT] = 0;
  nodes[NODE * gone + LENGTH] = 0;
}

function absorb(nodes: Ints, element: i32): void {
  nodes[NODE * element + MARK] = 0;
  nodes[NODE * element + LENGTH] = 0;
}

/**
 * Closes the gaps between the lists. The first entry of each is saved and replaced by ~owner, so that a scan can find
 * the lists.
 */
function compact(nodes: Ints, lists: Ints): void {
  for (let i = 0; i < n; i++) {
    if (nodes[NODE * i + LENGTH] === 0) continue;
    const start = nodes[NODE * i + START];
    nodes[NODE * i + START] = lists[start];
    lists[start] = ~i;
  }
  let to = 0;
  for (let from = 0; from < used; from++) {
    if (lists[from] >= 0) continue;
    const node = NODE * ~lists[from];
    const length = nodes[node + LENGTH];
    lists[from] = nodes[node + START];
    nodes[node + START] = to;
    for (let k = 0; k < length; k++) lists[to + k] = lists[from + k];
    to += length;
    from += length - 1;
  }
  used = to;
}

/** Makes the pivot an element, of its own variables and those of its elements, which it absorbs. */
function formElement(nodes: Ints, lists: Ints, heads: Ints, pivot: i32): void {
  const own = nodes[NODE * pivot + START];
  const elements = nodes[NODE * pivot + ELEMENTS];
  const start = elements === 0 ? own : used;
  let end = start;
  let degree = 0;
  for (let k = 0; k <= elements; k++) {
    const source = k < elements ? lists[own + k] : pivot;
    const first = nodes[NODE * source + START];
    const last = first + nodes[NODE * source + LENGTH];
    for (let at = k < elements ? first : first + elements; at < last; at++) {
      const i = lists[at];
      const weight = nodes[NODE * i + WEIGHT];
      if (weight <= 0) continue;
      degree += weight;
      nodes[NODE * i + WEIGHT] = -weight;
      lists[end] = i;
      end++;
      unlink(nodes, heads, i);
    }
    if (k < elements) absorb(nodes, source);
  }
  if (elements > 0) used = end;
  nodes[NODE * pivot + START] = start;
  nodes[NODE * pivot + LENGTH] = end - start;
  nodes[NODE * pivot + DEGREE] = degree;
}

/** Marks each element that meets the pivot's with `mark` plus the weight that it has outside that. */
function measureElements(nodes: Ints, lists: Ints, first: i32, last: i32): void {
  const base = mark;
  for (let at = first; at < last; at++) {
    const node = NODE * lists[at];
    const weight = -nodes[node + WEIGHT];
    const end = nodes[node + START] + nodes[node + ELEMENTS];
    for (let k = nodes[node + START]; k < end; k++) {
      const element = NODE * lists[k];
      const old = nodes[element + MARK];
      if (old !== 0) nodes[element + MARK] = (old >= base ? old : nodes[element + DEGREE] + base) - weight;
    }
  }
}

/** Prunes the list of a variable of the pivot's element, and hashes it. Returns its degree outside that element. */
function pruneVariable(nodes: Ints, lists: Ints, i: i32, pivot: i32): i32 {
  const start = nodes[NODE * i + START];
  const middle = start + nodes[NODE * i + ELEMENTS];
  const end = start + nodes[NODE * i + LENGTH];
  let to = start;
  let degree = 0;
  let hash = 0;
  for (let at = start; at < middle; at++) {
    const element = lists[at];
    const outside = nodes[NODE * element + MARK] - mark;
    if (outside <= 0) {
      absorb(nodes, element);
      continue;
    }
    // The sum is only a bound, and must not overflow.
    if (degree < n) degree += outside;
    hash += element;
    lists[to] = element;
    to++;
  }
  const firstVariable = to;
  for (let at = middle; at < end; at++) {
    const j = lists[at];
    const weight = nodes[NODE * j + WEIGHT];
    if (weight <= 0) continue;
    degree += weight;
    hash += j;
    lists[to] = j;
    to++;
  }
  // The pivot, or an element that it absorbed, has left a place for the new element.
  lists[to] = lists[firstVariable];
  lists[firstVariable] = lists[start];
  lists[start] = pivot;
  nodes[NODE * i + ELEMENTS] = firstVariable - start + 1;
  nodes[NODE * i + LENGTH] = to - start + 1;
  nodes[NODE * i + PREVIOUS] = (hash & 0x7fffffff) % n;
  return degree;
}

/** Whether j has the list of i, whose entries are marked. */
function isIndistinguishable(nodes: Ints, lists: Ints, i: i32, j: i32): boolean {
  const length = nodes[NODE * i + LENGTH];
  if (nodes[NODE * j + LENGTH] !== length || nodes[NODE * j + ELEMENTS] !== nodes[NODE * i + ELEMENTS]) return false;
  const start = nodes[NODE * j + START];
  for (let at = start + 1; at < start + length; at++) if (nodes[NODE * lists[at] + MARK] !== mark) return false;
  return true;
}

/** Merges the variables of one hash that have the same neighbours into a supervariable. */
function mergeIndistinguishable(nodes: Ints, lists: Ints, members: Ints, first: i32): void {
  for (let i = first; i >= 0 && nodes[NODE * i + NEXT] >= 0; i = nodes[NODE * i + NEXT]) {
    const start = nodes[NODE * i + START];
    for (let at = start + 1; at < start + nodes[NODE * i + LENGTH]; at++) nodes[NODE * lists[at] + MARK] = mark;
    let before = i;
    for (let j = nodes[NODE * i + NEXT]; j >= 0; j = nodes[NODE * j + NEXT]) {
      if (isIndistinguishable(nodes, lists, i, j)) {
        nodes[NODE * i + WEIGHT] += nodes[NODE * j + WEIGHT];
        nodes[NODE * before + NEXT] = nodes[NODE * j + NEXT];
        join(nodes, members, i, j);
      } else {
        before = j;
      }
    }
    mark++;
  }
}

/** Gives the variables that are left in the pivot's element their new degrees. */
function finishElement(nodes: Ints, lists: Ints, heads: Ints, pivot: i32): void {
  const start = nodes[NODE * pivot + START];
  const end = start + nodes[NODE * pivot + LENGTH];
  let to = start;
  for (let at = start; at < end; at++) {
    const i = lists[at];
    const weight = -nodes[NODE * i + WEIGHT];
    if (weight <= 0) continue;
    const bound = nodes[NODE * i + DEGREE] + nodes[NODE * pivot + DEGREE];
    nodes[NODE * i + WEIGHT] = weight;
    link(nodes, heads, i, (bound < remaining ? bound : remaining) - weight);
    lists[to] = i;
    to++;
  }
  nodes[NODE * pivot + LENGTH] = to - start;
}

function eliminate(nodes: Ints, lists: Ints, heads: Ints, buckets: Ints, members: Ints, pivot: i32): void {
  unlink(nodes, heads, pivot);
  remaining -= nodes[NODE * pivot + WEIGHT];
  nodes[NODE * pivot + WEIGHT] = 0;
  formElement(nodes, lists, heads, pivot);
  const first = nodes[NODE * pivot + START];
  const last = first + nodes[NODE * pivot + LENGTH];
  measureElements(nodes, lists, first, last);
  let largest = 0;
  for (let at = first; at < last; at++) {
    const i = lists[at];
    const degree = pruneVariable(nodes, lists, i, pivot);
    if (degree > largest) largest = degree;
    if (degree === 0) {
      // It has no neighbour that the pivot lacks, so it goes with the pivot at no cost.
      remaining += nodes[NODE * i + WEIGHT];
      nodes[NODE * pivot + DEGREE] += nodes[NODE * i + WEIGHT];
      join(nodes, members, pivot, i);
    } else {
      if (degree < nodes[NODE * i + DEGREE]) nodes[NODE * i + DEGREE] = degree;
      const hash = nodes[NODE * i + PREVIOUS];
      nodes[NODE * i + NEXT] = buckets[hash];
      buckets[hash] = i;
    }
  }
  mark += largest + 1;
  for (let at = first; at < last; at++) {
    const hash = nodes[NODE * lists[at] + PREVIOUS];
    mergeIndistinguishable(nodes, lists, members, buckets[hash]);
    buckets[hash] = -1;
  }
  finishElement(nodes, lists, heads, pivot);
}

/**
 * The length above which a row is dense. The authors' rule is 10·√n. Yet a shorter row costs the square of its length
 * too, so the limit is halved while it stays ten times the mean, and few rows are above it.
 */
function findDenseLength(starts: Ints): i32 {
  const entries: number = starts[n];
  let length = SHORTEST_DENSE;
  while (length * length < 100 * n) length++;
  for (let half = length >> 1; half >= SHORTEST_DENSE; half >>= 1) {
    let count: number = 0;
    for (let i = 0; i < n; i++) if (starts[i + 1] - starts[i] > half) count++;
    const size: number = n;
    if (count * size > MOST_DENSE_FILL * entries || size * half < 10 * entries) break;
    length = half;
  }
  return length;
}

/**
 * Lists the neighbours of each variable. Those with dense rows would slow every step, so they go to the end of `order`.
 */
function buildGraph(nodes: Ints, lists: Ints, heads: Ints, starts: Ints, rows: Ints, order: Ints): void {
  const dense = findDenseLength(starts);
  for (let i = 0; i < n; i++) {
    const isDense = starts[i + 1] - starts[i] > dense;
    const start = used;
    for (let at = starts[i]; at < starts[i + 1] && !isDense; at++) {
      if (rows[at] === i) continue;
      lists[used] = rows[at];
      used++;
    }
    nodes[NODE * i + START] = start;
    nodes[NODE * i + LENGTH] = used - start;
    nodes[NODE * i + ELEMENTS] = 0;
    nodes[NODE * i + WEIGHT] = isDense ? 0 : 1;
    nodes[NODE * i + MARK] = 1;
    if (isDense) {
      remaining--;
      order[remaining] = i;
    } else {
      link(nodes, heads, i, used - start);
    }
  }
}

/**
 * The integers of `work` that `orderByMinimumDegree` needs. The lists have room to spare, so that few compactions are
 * needed.
 */
export function orderingWork(size: i32, entries: i32): i32 {
  return (NODE + 5) * size + entries + (entries >> 2);
}

/**
 * Writes the order in which to eliminate the variables of a symmetric pattern, which is given in compressed columns.
 */
export function orderByMinimumDegree(size: i32, starts: Ints, rows: Ints, order: Ints, work: Ints): void {
  n = size;
  remaining = size;
  used = 0;
  mark = 2;
  leastDegree = 0;
  const nodes = work;
  const heads = work.subarray(NODE * n);
  const buckets = heads.subarray(n);
  const members = buckets.subarray(n);
  const lists = members.subarray(n);
  const capacity = orderingWork(n, starts[n]) - (NODE + 3) * n;
  heads.fill(-1, 0, 2 * n);
  for (let i = 0; i < n; i++) members[i] = i;
  buildGraph(nodes, lists, heads, starts, rows, order);
  for (let placed = 0; remaining > 0; ) {
    while (heads[leastDegree] < 0) leastDegree++;
    const pivot = heads[leastDegree];
    if (used + leastDegree > capacity) compact(nodes, lists);
    eliminate(nodes, lists, heads, buckets, members, pivot);
    let member = pivot;
    do {
      order[placed] = member;
      placed++;
      member = members[member];
    } while (member !== pivot);
    if (mark < LARGEST_MARK) continue;
    for (let i = 0; i < n; i++) if (nodes[NODE * i + MARK] !== 0) nodes[NODE * i + MARK] = 1;
    mark = 2;
  }
}
