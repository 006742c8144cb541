// Holds the manual to the built package. "Changing the manual" in CONTRIBUTING.md says what each fence means.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import ts from 'typescript';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { blocks, pages } from './support/manual.js';
import { itWithRedis } from './support/redis-server.js';
import { root } from './support/run-script.js';

const run = promisify(execFile);
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const command = join(root, manifest.bin.cavityflow);
const textOf = (path) => pages.find((page) => page.path === path).text;
const fenced = (language, kind?) => blocks.filter((block) => block.language === language && block.kind === kind);

let project;

/** A project that has the built package installed, beside its dependencies. */
beforeAll(() => {
  project = mkdtempSync(join(tmpdir(), 'cavityflow-manual-'));
  const modules = join(project, 'node_modules');
  mkdirSync(join(modules, '.bin'), { recursive: true });
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(modules, '.bin/cavityflow'), `#!/bin/sh\nexec "${process.execPath}" "${command}" "$@"\n`, {
    mode: 0o755,
  });
  symlinkSync(root, join(modules, 'cavityflow'), 'junction');
  for (const name of readdirSync(join(root, 'node_modules')).filter((entry) => !entry.startsWith('.'))) {
    symlinkSync(join(root, 'node_modules', name), join(modules, name), 'junction');
  }
});

afterAll(() => rmSync(project, { recursive: true }));

describe('samples', () => {
  const toJavaScript = (code) => ts.transpile(code, { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022 });

  /** A new folder with the data files, and the files that the sample's page has saved. */
  function placeFor({ path }, server) {
    const cwd = mkdtempSync(join(project, 'sample-'));
    cpSync(join(root, 'examples'), cwd, { recursive: true, filter: (source) => !source.endsWith('.ts') });
    for (const { file, code } of fenced('ts', 'file').filter((block) => block.path === path)) {
      writeFileSync(join(cwd, file), toJavaScript(code));
    }
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(root, join(cwd, 'node_modules/cavityflow'), 'junction');
    const PATH = join(project, 'node_modules/.bin') + delimiter + process.env.PATH;
    return { cwd, env: { ...process.env, PATH, REDIS_URL: server?.url } };
  }

  /** Gives each stream that the sample follows an entry, so that there is something to report. */
  async function withEntries(server, { code }) {
    for (const stream of code.match(/\bedges(:\w+)?/g) ?? [])
      await server.add(stream, { source: 'alice', target: 'bob' });
    return server;
  }

  function itEach(samples, title, test) {
    for (const sample of samples) {
      const name = `${sample.name} ${title}`;
      if (!sample.code.includes('REDIS_URL')) it(name, () => test(sample, placeFor(sample)));
      else itWithRedis(name, async (server) => test(sample, placeFor(sample, await withEntries(server, sample))));
    }
  }

  /** Others may come between them. */
  function expectInOrder(output, printed, promised, matches = Object.is) {
    let from = 0;
    for (const item of promised) {
      const before = from;
      from = 1 + printed.findIndex((candidate, at) => at >= before && matches(candidate, item));
      expect(from, `"${item}" is not next in:\n${output}`).toBeGreaterThan(0);
    }
  }

  function expectLines(stdout, { printed = '' }) {
    expectInOrder(stdout, stdout.split('\n'), printed.split('\n').filter(Boolean));
  }

  const wordsOf = (text) => text.match(/-?\d+(\.\d+)?(e-?\d+)?|[a-z]+/gi) ?? [];
  const roundsTo = (word, shown) =>
    word === shown || Math.abs(word - shown) <= 0.5 * 10 ** -(shown.split('.')[1]?.length ?? 0);

  itEach(fenced('ts'), 'runs, and prints what it says', async (sample, place) => {
    writeFileSync(join(place.cwd, 'sample.js'), toJavaScript(sample.code));
    const { stdout, stderr } = await run(process.execPath, ['sample.js'], place);
    expect(stderr).toBe('');
    const comments = [...sample.code.matchAll(/console\.log.*; \/\/ (.+)$|; \/\/ ([-\d. ]+)$/gm)];
    const promised = comments.flatMap(([, afterLog, numbers]) => wordsOf(afterLog ?? numbers));
    expectInOrder(stdout, wordsOf(stdout), promised, roundsTo);
    if (sample.printed) expect(stdout).toBe(sample.printed);
  });

  itEach(fenced('sh'), 'runs, and prints what it shows', async (sample, place) => {
    // npx would find the same command, but could also ask a registry for it.
    const { stdout } = await run('bash', ['-euc', sample.code.replaceAll('npx cavityflow', 'cavityflow')], place);

    expectLines(stdout, sample);
  });

  itEach(fenced('sh', 'endless'), 'starts each command, which goes on until it is stopped', async (sample, place) => {
    for (const line of sample.code.trim().split('\n')) {
      const child = spawn('bash', ['-uc', `exec ${line}`], { ...place, stdio: ['ignore', 'pipe', 'pipe'] });
      onTestFinished(() => void child.kill('SIGKILL'));
      const closed = once(child, 'close');
      let said = '';
      for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (said += chunk));
      await Promise.race([closed, once(line.includes('--redis') ? child.stderr : child.stdout, 'data')]);
      child.kill('SIGTERM');
      expect((await closed)[0], `${line}\n${said}`).toBe(143);
    }
  });

  it('compile against the published types, as do the examples', () => {
    const files = [...fenced('ts'), ...fenced('ts', 'file')].map(({ name, file, code }) => {
      const path = join(project, file?.replace(/js$/, 'ts') ?? `${name.replace(/\W+/g, '-')}.ts`);
      writeFileSync(path, code);
      return path;
    });
    const faults = ts
      .getPreEmitDiagnostics(compile([...files, ...ts.sys.readDirectory(join(root, 'examples'), ['.ts'])]))
      .map(({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`);
    expect(faults).toEqual([]);
  });

  it.each(fenced('ts', 'excerpt'))('$name is a part of $file', ({ file, code }) => {
    const unindented = (text) => text.replace(/^ +/gm, '');
    expect(unindented(readFileSync(join(root, file), 'utf8'))).toContain(unindented(code));
  });

  it('have no fence that these tests would pass over', () => {
    const known = /^(ts|ts file|ts excerpt|sh|sh endless|console|text|json|csv|)$/;
    const unknown = blocks.filter(({ language, kind }) => !known.test(kind ? `${language} ${kind}` : language));
    expect(unknown.map(({ name }) => name)).toEqual([]);
  });

  it('include the alerts of the tutorial', () => {
    const last = fenced('ts').findLast(({ path }) => path === 'docs/tutorial.md');
    expect(last.printed).toMatch(/now leans towards the president/);
  });
});

function compile(files) {
  return ts.createProgram(files, {
    strict: true,
    noEmit: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
    skipLibCheck: true,
    types: ['node'],
  });
}

describe('the manual', () => {
  /** As GitHub makes them of headings. */
  function anchorsOf(path) {
    const headings = pages.find((page) => page.path === path)?.prose.match(/(?<=^#+ ).*/gm) ?? [];
    return headings.map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  }

  it('links only to files and headings that exist', () => {
    const broken = pages.flatMap(({ path, prose }) =>
      [...prose.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)]
        .filter(([, file, anchor]) => {
          const target = file === '' ? path : join(dirname(path), file);
          return !existsSync(join(root, target)) || (anchor !== '' && !anchorsOf(target).includes(anchor));
        })
        .map(([link]) => `${path}: ${link}`),
    );
    expect(broken).toEqual([]);
  });

  it('names only source files that exist', () => {
    const named = pages.flatMap(({ prose }) => prose.match(/(?<=`)(src|test|operators|scripts)\/[\w/.-]+(?=`)/g) ?? []);
    expect(named.filter((path) => !existsSync(join(root, path)))).toEqual([]);
  });

  it('lists every page and every example', () => {
    const unlisted = [
      ...pages
        .slice(1)
        .map(({ path }) => path)
        .filter((path) => !textOf('README.md').includes(`(${path})`)),
      ...readdirSync(join(root, 'examples')).filter((name) => !textOf('docs/examples.md').includes(`/${name})`)),
    ];
    expect(unlisted).toEqual([]);
  });

  it('lists just the exports of the entry points', () => {
    const entries = Object.keys(manifest.exports).filter((entry) => !entry.endsWith('.json'));
    const files = entries.map((entry, at) => {
      const file = join(project, `entry-${at}.ts`);
      writeFileSync(file, `export * from '${join('cavityflow', entry)}';`);
      return file;
    });
    const program = compile(files);
    const checker = program.getTypeChecker();
    const exported = files.flatMap((file) =>
      checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))).map(({ name }) => name),
    );
    const lists = textOf('docs/types.md')
      .replace(/^.*?^## /ms, '')
      .replace(/\[.*?\]/g, '');
    const listed = [...lists.matchAll(/`(\w+)`/g)].map(([, name]) => name).filter((name) => name !== 'typeof');
    expect(new Set(listed)).toEqual(new Set(exported));
  });

  it('names just the flags that the commands have', async () => {
    const flagsIn = (text) => new Set(text.match(/(?<![\w-])--[a-z][a-z-]*/g));
    const helpOf = async (...args) => (await run(process.execPath, [command, ...args, '--help'])).stdout;
    let help = await helpOf();
    for (const name of help.match(/(?<=^ {2})\w+(?= \[options\])/gm)) help += await helpOf(name);
    const ofOtherTools = ['--import', '--max-old-space-size', '--save-dev'];
    const manual = pages.filter(({ path }) => path !== 'CONTRIBUTING.md').map(({ text }) => text);
    expect(flagsIn(manual.join())).toEqual(new Set([...flagsIn(help), ...ofOtherTools]));
  });
});
