import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { messageOf } from '../graph/checks.js';
import { addEpidemic } from './commands/epidemic.js';
import { addExplain } from './commands/explain.js';
import { addInfo } from './commands/info.js';
import { addModelCommands } from './commands/models.js';
import { addView } from './commands/view.js';
import { addWatch } from './commands/watch.js';
import { addWorker } from './commands/worker.js';
import { EXIT, UsageError } from './errors.js';
import { examples } from './flags/help.js';
import { Stop, Terminal, type Host } from './terminal.js';

/** Each declares its flags, and imports the code that does its work only when it runs. */
const COMMANDS = [addInfo, addModelCommands, addEpidemic, addExplain, addWatch, addView, addWorker];

const CONVENTIONS = `
Results go to standard output, progress and warnings to standard error.
Exit codes: 0 done, 1 bad input, 2 bad usage, 3 results printed but not converged.
Run "cavityflow COMMAND --help" for a command's flags.`;

/** Runs one command line, and gives its exit code. It never throws. */
export async function run(args: readonly string[], host: Host): Promise<number> {
  const terminal = new Terminal(host);
  try {
    await createProgram(terminal).parseAsync(args, { from: 'user' });
    return terminal.exitCode;
  } catch (error) {
    return exitCodeFor(terminal.signal.aborted ? terminal.signal.reason : error, terminal);
  } finally {
    terminal.progress.clear();
  }
}

function createProgram(terminal: Terminal): Command {
  const { stdout, stderr } = terminal.host;
  const { version } = createRequire(import.meta.url)('cavityflow/package.json') as { version: string };
  const program = new Command('cavityflow')
    .description('Belief propagation on graphs that keep changing.')
    .version(version)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => stdout.write(text),
      writeErr: (text) => stderr.write(text),
      getOutHelpWidth: () => stdout.columns || 100,
      getErrHelpWidth: () => stderr.columns || 100,
      outputError: (text) =>
        terminal.note(
          text
            .replace(/^error: /, '')
            .trim()
            .replace(/\n/g, ' '),
        ),
    })
    .addHelpText(
      'after',
      examples(
        ['What is in this file?', 'info network.gml'],
        ['The giant cluster, as a curve', 'percolation network.gml --p 0:1:21 --plot curve.svg'],
        [
          'Who is at risk, from contacts and tests?',
          'epidemic contacts.csv --tests tests.csv --step 1d --transmission 0.1 --recovery 0.05 --prior 0.01',
        ],
        ['How well connected each week is', 'watch percolation contacts.csv --p 0.3 --window 7d --every 1d'],
      ) + `\n${CONVENTIONS}`,
    );
  for (const add of COMMANDS) add(program, terminal);
  return program;
}

/** Tells the user what went wrong, unless they know already. */
function exitCodeFor(error: unknown, terminal: Terminal): number {
  if (error instanceof Stop) return error.exitCode;
  // Commander has printed its own message, or the help that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badUsage;
  terminal.note(messageOf(error));
  return error instanceof UsageError ? EXIT.badUsage : EXIT.badInput;
}
