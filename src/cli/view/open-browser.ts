import { spawn } from 'node:child_process';
import type { Terminal } from '../terminal.js';

export function openBrowser(url: string, terminal: Terminal): void {
  const opener = { darwin: 'open', win32: 'explorer' }[process.platform as string] ?? 'xdg-open';
  const giveUp = (reason: string): void => terminal.note(`${reason}; open the address yourself`);
  spawn(opener, [url], { stdio: 'ignore', detached: true })
    .on('error', () => giveUp(`cannot run ${opener}`))
    // Explorer exits with 1 even when it has opened the page.
    .on('exit', (code) => code && opener !== 'explorer' && giveUp(`${opener} could not open a browser`))
    .unref();
}
