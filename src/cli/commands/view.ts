import type { Command } from 'commander';
import { examples } from '../flags/help.js';
import { addInputFlags } from '../flags/input.js';
import { addModelFlags, MODEL_HELP } from '../flags/model.js';
import { windowOption } from '../flags/time.js';
import { wholeNumber } from '../flags/values.js';
import type { Terminal } from '../terminal.js';

export function addView(program: Command, terminal: Terminal): void {
  const command = program
    .command('view')
    .summary('see a model live in the browser')
    .description(
      'Serves a page on which the model runs live, prints its address, and goes on until Ctrl-C. A file with times ' +
        'is played, and events on standard input reach the page as they come.',
    )
    .argument('<MODEL>', MODEL_HELP)
    .argument('[FILE]', 'a graph or a timed file; - for standard input; none for a generated network')
    .optionsGroup('Page:')
    .option('--port <number>', 'listen on this port of 127.0.0.1 (default: any free one)', wholeNumber(0, 65_535))
    .option('--open', 'open the page in the default browser')
    .addOption(windowOption());
  addInputFlags(addModelFlags(command))
    .addHelpText(
      'after',
      examples(
        ['A phase transition on a generated network', 'view percolation --open'],
        ['Your own network', 'view ising network.gml --beta 0.2'],
        ['Contacts, played with a window of a week', 'view percolation contacts.csv --window 7d'],
        ['Events as they come', 'tail -f events.ndjson | cavityflow view ising -'],
      ),
    )
    .action(async (model, file, flags) => {
      const { view } = await import('../view/view.js');
      await view(model, file, flags, terminal);
    });
}
