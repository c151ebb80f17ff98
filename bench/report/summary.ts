// The README's figures.
import { formatCount, formatTime, table } from '../../examples/table.js';
import type { Results } from '../suites.js';
import {
  type Contest,
  contestsOf,
  entryOf,
  fastestPeer,
  hasFinished,
  leadOf,
  ownEntry,
  QUOTED_ORDER,
  required,
} from './contests.js';

/** The tasks that it quotes, with their calls. */
const CALLS: Record<string, string> = {
  factor: 'ldlt',
  'shifted solve': 'solveShifted',
  inverse: 'inverse',
  product: 'multiply',
  eigenvectors: 'symmetricEigen',
  SVD: 'svd',
};

const times = (ratio: number | undefined): string => (ratio === undefined ? '–' : `${Number(ratio.toPrecision(2))}×`);

function speedAgainst(contest: Contest, name: string): number | undefined {
  const other = entryOf(contest, name);
  return other && other.ms / ownEntry(contest).ms;
}

function gainOnTwoThreads({ threads = [], spectral }: Results, task: string): number | undefined {
  const row = threads.find(({ operation, n, busy }) => operation === task && n === QUOTED_ORDER && !busy);
  const cost = spectral?.costs.find((cost) => cost.task === `${task}, n = ${QUOTED_ORDER}`);
  return row ? row.oneMs / row.threadedMs : cost && cost.ms / cost.threadedMs;
}

function callTable(results: Results): string {
  const contests = contestsOf([...(results.linalg ?? []), ...(results.spectral?.rows ?? [])]);
  const rows = Object.entries(CALLS).flatMap(([task, call]) => {
    const contest = contests.find((contest) => contest.task === task && contest.n === QUOTED_ORDER);
    if (!contest) return [];
    const peer = fastestPeer(contest);
    const ratios = [speedAgainst(contest, 'ts'), speedAgainst(contest, 'OpenBLAS'), gainOnTwoThreads(results, task)];
    const lead = peer ? `**${times(leadOf(contest))}** ${peer.contender}` : '–';
    return [[`\`${call}\``, formatTime(ownEntry(contest).ms), lead, ...ratios.map(times)]];
  });
  const against = ['speed / fastest npm peer', '/ its TypeScript path', '/ native OpenBLAS'];
  return table([`${QUOTED_ORDER} × ${QUOTED_ORDER}`, 'time', ...against, 'gain on two threads'], rows);
}

function countWins(contests: Contest[]): string {
  const won = contests.filter((contest) => hasFinished(ownEntry(contest)) && (leadOf(contest) ?? 1) >= 1);
  return `${won.length} of ${contests.length}`;
}

function minimizeLine({ minimize = [], quality }: Results): string {
  const { runs, solved, falseSuccesses } = required(
    quality?.families.find(({ family }) => family === 'all'),
    'the quality suite',
  );
  return `- \`minimize\` beats every npm peer in ${countWins(contestsOf(minimize))} timed problems. It solves ${formatCount(solved)} of ${formatCount(runs)} test runs, and wrongly calls ${falseSuccesses} converged.`;
}

function fitsLine({ fit = [], 'fit-quality': rows = [] }: Results): string {
  const [own, sciPy] = rows.filter(({ kind }) => kind === 'all');
  const { runs, solved } = required(own, 'the quality of fits');
  return `- \`curveFit\` beats its npm peer in ${countWins(contestsOf(fit).filter(fastestPeer))} timed fits. It solves ${solved} of ${runs} from rough starts${sciPy ? `, and SciPy ${sciPy.solved}` : ''}.`;
}

function equationsLines({ equations }: Results): string[] {
  if (!equations) return [];
  const [own, sciPy] = equations.systems;
  return [
    `- \`solveEquations\` solves ${own.solved} of ${own.runs} published test runs${sciPy ? `, and SciPy's \`fsolve\` ${sciPy.solved}` : ''}.`,
  ];
}

export function machineLine({ machine, defaultBackend }: Results): string {
  return `Measured on ${machine}, where the default backend is \`'${defaultBackend}'\`.`;
}

// Each is undefined until every suite that it quotes has run.

export function headline(results: Results): string | undefined {
  if (!(results.linalg && results.spectral && results.threads)) return undefined;
  return `${callTable(results)}\n\n${machineLine(results)}`;
}

export function solverHeadline(results: Results): string | undefined {
  if (!(results.minimize && results.quality && results.fit && results['fit-quality'])) return undefined;
  return [minimizeLine(results), fitsLine(results), ...equationsLines(results)].join('\n');
}
