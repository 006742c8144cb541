import { isIP } from 'node:net';
import type { Redis } from 'ioredis';
import { messageOf } from '../../graph/checks.js';
import { PASSWORD_VARIABLE, type Address } from './address.js';
import { loadIoRedis } from './peers.js';

export interface ConnectionOptions {
  /** Closes the connection. Calls in progress reject with its reason. */
  readonly signal?: AbortSignal;
  /** Hears when the server is lost and found. */
  readonly onNote?: (note: string) => void;
}

/** In milliseconds. */
const FIRST_ANSWER_TIMEOUT = 5000;
const SILENCE_TIMEOUT = 30_000;
const FIRST_RETRY = 50;
const LONGEST_RETRY = 5000;

/** Replies to a handshake that no retry can mend. */
const REFUSAL = /^(WRONGPASS|NOAUTH|ERR DB index)/;

/** Doubles each time. The random part keeps many clients from returning at once. */
function retryDelay(attempt: number): number {
  return Math.round(Math.min(FIRST_RETRY * 2 ** (attempt - 1), LONGEST_RETRY) * (0.75 + Math.random() / 4));
}

/**
 * A client that fails fast if it cannot connect at first, and after that reconnects for as long as it takes.
 * Commands without a reply are sent again, so each must be safe to repeat.
 */
export class Connection {
  private readonly ending = new AbortController();
  private readonly waiting = new Set<(reason: unknown) => void>();
  private state: 'new' | 'up' | 'lost' = 'new';
  private readonly abort = (): void => this.close(this.options.signal?.reason);

  private constructor(
    readonly address: Address,
    readonly client: Redis,
    private readonly options: ConnectionOptions,
  ) {
    options.signal?.addEventListener('abort', this.abort);
    client.on('error', (error) => {
      if (this.state === 'new' || REFUSAL.test(error.message)) this.close(this.explain(error));
    });
    client.on('reconnecting', () => {
      if (this.state !== 'up') return this.state === 'new' && this.close(this.explain('it closed the connection'));
      this.state = 'lost';
      return options.onNote?.(`${address.name}: the connection is lost; trying again until it is back`);
    });
    client.on('ready', () => {
      if (this.state === 'lost') options.onNote?.(`${address.name}: connected again`);
      this.state = 'up';
    });
  }

  static async open(address: Address, options: ConnectionOptions = {}): Promise<Connection> {
    const { Redis } = await loadIoRedis();
    options.signal?.throwIfAborted();
    const { host, port, db, username, password, usesTls } = address;
    const client = new Redis({
      ...{
        host,
        port,
        db,
        username,
        password,
        tls: usesTls ? { servername: isIP(host) ? undefined : host } : undefined,
      },
      lazyConnect: true,
      retryStrategy: retryDelay,
      maxRetriesPerRequest: null,
      socketTimeout: SILENCE_TIMEOUT,
      // A silent peer never answers a goodbye either.
      disconnectTimeout: 100,
    });
    const connection = new Connection(address, client, options);
    const silence = `no answer within ${FIRST_ANSWER_TIMEOUT / 1000} seconds`;
    const timer = setTimeout(() => connection.close(connection.explain(silence)), FIRST_ANSWER_TIMEOUT);
    try {
      await connection.call(() => client.connect());
      return connection;
    } catch (error) {
      connection.close(error);
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  /** Aborted once the connection is closed for good, with the reason. */
  get ended(): AbortSignal {
    return this.ending.signal;
  }

  /** Runs commands. It rejects as soon as the connection is closed, and with no error of the client's own. */
  call<Reply>(commands: (client: Redis) => Promise<Reply>): Promise<Reply> {
    return new Promise<Reply>((resolve, reject) => {
      this.ended.throwIfAborted();
      this.waiting.add(reject);
      void commands(this.client)
        .then(resolve, (error) => reject(this.explain(error)))
        .finally(() => this.waiting.delete(reject));
    });
  }

  close(reason: unknown = new Error(`${this.address.name}: the connection is closed.`)): void {
    if (this.ended.aborted) return;
    this.options.signal?.removeEventListener('abort', this.abort);
    this.ending.abort(reason);
    for (const reject of this.waiting) reject(reason);
    this.client.disconnect();
  }

  /** The client's errors carry the arguments of their commands, so only their text is passed on. */
  explain(fault: unknown): Error {
    const { name, password } = this.address;
    const text = typeof fault === 'string' ? fault : messageOf(fault) || String((fault as { code?: string }).code);
    if (text.startsWith('WRONGPASS')) return new Error(`${name}: the server refused the user name or the password.`);
    if (text.startsWith('NOAUTH')) {
      return new Error(`${name}: the server wants a password; put it in the URL or in ${PASSWORD_VARIABLE}.`);
    }
    const cause = (password === undefined ? text : text.replaceAll(password, '***')).replace(/\.$/, '');
    if (this.state !== 'new') return new Error(`${name}: ${cause}.`);
    return new Error(`${name}: cannot connect (${cause}); ${remedyFor(cause)}.`);
  }
}

function remedyFor(cause: string): string {
  if (/self.signed|unable to (get|verify)/i.test(cause)) {
    return 'to trust the authority that signed the certificate, name its file in NODE_EXTRA_CA_CERTS';
  }
  if (/certificate/i.test(cause)) return "check the server's certificate, and that it is for this host name";
  // This is how a port answers when only one of the two sides speaks TLS.
  if (/ECONNRESET|EPIPE|closed|no answer|SSL|TLS/.test(cause)) {
    return 'check the address, and that it starts with rediss:// if the port takes TLS, and redis:// if not';
  }
  return 'check the address, and that Redis is running there';
}
