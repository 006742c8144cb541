import type { Command } from 'commander';
import { examples } from '../flags/help.js';
import { addInputFlags } from '../flags/input.js';
import { addModelFlags, MODEL_HELP } from '../flags/model.js';
import { addOutputFlags, nodeOption } from '../flags/output.js';
import { addStreamFlags } from '../flags/redis.js';
import { addTimeFlags } from '../flags/time.js';
import { parseDuration } from '../flags/values.js';
import type { Terminal } from '../terminal.js';

export function addWatch(program: Command, terminal: Terminal): void {
  const command = program
    .command('watch')
    .summary('follow a stream of contacts or events')
    .description(
      'Keeps a model current while contacts or events arrive, and reports its summary: at each --every, and at the ' +
        'end. Without --every, a pipe also gets a report whenever it pauses.',
    )
    .argument('<MODEL>', MODEL_HELP)
    .argument('[FILE]', 'contacts, an edge list, NDJSON events or dynamic GEXF; none, or -, for standard input');
  addTimeFlags(command)
    .optionsGroup('Resuming:')
    .option('--checkpoint <file>', 'save the state here as it goes, and resume from it if it exists')
    .option('--checkpoint-every <duration>', 'the least time between saves, by the clock (default: 1s)', parseDuration)
    .option('--append', 'the input holds only new rows, rather than starting again from the first');
  addStreamFlags(command);
  addInputFlags(addModelFlags(command));
  addOutputFlags(command, { out: 'the reports', plot: 'the reports over time, at the end,' })
    .addOption(nodeOption('also report the marginal of this node'))
    .addHelpText(
      'after',
      examples(
        [
          'A week of contacts, day by day',
          'watch percolation messages.txt --columns source,target,time --window 7d --every 1d --p 0.3',
        ],
        [
          'An epidemic, day by day',
          'watch epidemic contacts.csv --tests tests.csv --step 1d --transmission 0.1 --recovery 0.05 --prior 0.01 --every 1d',
        ],
        ['Events as they come', 'tail -f events.ndjson | cavityflow watch ising --beta 0.3 --node alice --json'],
        ['A run that survives a crash', 'watch threshold contacts.csv --window 1h --every 5m --checkpoint run.bin'],
        ['A Redis Stream', 'watch ising --beta 0.3 --from $REDIS_URL --stream edges --checkpoint run.bin'],
      ),
    )
    .action(async (model, file, flags) => {
      const { watchStreamOrFile } = await import('../watch/choose-feed.js');
      await watchStreamOrFile(model, file, flags, terminal);
    });
}
