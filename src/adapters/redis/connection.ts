import { isIP } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { messageOf } from '../../graph/checks.js';
import type { Address } from './address.js';
import { explainFault, NO_RIGHT, passingCodeOf, SHUT_OUT } from './faults.js';
import { loadIoRedis } from './peers.js';

export interface ConnectionOptions {
  /** Closes the connection. Calls in progress reject with its reason. */
  readonly signal?: AbortSignal;
  /** Hears when the server refuses for the moment, and when it is lost and found. */
  readonly onNote: (note: string) => void;
  /** For a second connection, whose outages the first tells of. */
  readonly hidesOutages?: boolean;
}

// In milliseconds.
const FIRST_ANSWER_TIMEOUT = 5000;
/** A server that owes a reply, and sends nothing for this long, is taken to be lost. */
const SILENCE_TIMEOUT = 30_000;
const SILENCE_CHECK_INTERVAL = 1000;
const FIRST_RETRY = 50;
const LONGEST_RETRY = 5000;
/** A command that is refused for the moment is repeated at least this often, and for this long. */
const LONGEST_REPEAT = 1000;
const LONGEST_REFUSAL = 30_000;

/** Doubles each time. The random part keeps many clients from returning at once. */
function retryDelay(attempt: number): number {
  return Math.round(Math.min(FIRST_RETRY * 2 ** (attempt - 1), LONGEST_RETRY) * (0.75 + Math.random() / 4));
}

/** The client's own `socketTimeout` will not do: in version 5 its timer outlives the socket, and holds the process. */
function dropIfSilent(client: Redis): void {
  const { stream } = client;
  let [bytesRead, silence] = [0, 0];
  const watch = setInterval(() => {
    silence = client.commandQueue.length > 0 && stream.bytesRead === bytesRead ? silence + SILENCE_CHECK_INTERVAL : 0;
    bytesRead = stream.bytesRead;
    if (silence >= SILENCE_TIMEOUT) stream.destroy();
  }, SILENCE_CHECK_INTERVAL).unref();
  stream.once('close', () => clearInterval(watch));
}

/**
 * A client that fails fast if it cannot connect at first, and after that reconnects for as long as it takes.
 * Commands without a reply, or refused for the moment, are sent again, so each must be safe to repeat.
 */
export class Connection {
  private readonly ending = new AbortController();
  private readonly waiting = new Set<(reason: unknown) => void>();
  private state: 'new' | 'up' | 'redialling' | 'lost' = 'new';
  private readonly abort = (): void => this.close(this.options.signal?.reason);

  private constructor(
    readonly address: Address,
    readonly client: Redis,
    private readonly options: ConnectionOptions,
  ) {
    options.signal?.addEventListener('abort', this.abort);
    client.on('connect', () => dropIfSilent(client));
    client.on('error', (error) => {
      if (this.state === 'new' || SHUT_OUT.test(error.message)) this.close(this.explain(error));
    });
    const tell = (news: string): void => void (options.hidesOutages || options.onNote(`${address.name}: ${news}`));
    client.on('reconnecting', () => {
      if (this.state === 'new') this.close(this.explain('it closed the connection'));
      else if (this.state === 'redialling') this.state = 'up';
      else if (this.state === 'up') {
        this.state = 'lost';
        tell('the connection is lost; trying again until it is back');
      }
    });
    client.on('ready', () => {
      if (this.state === 'lost') tell('connected again');
      if (this.state !== 'new') this.state = 'up';
    });
  }

  static async open(address: Address, options: ConnectionOptions): Promise<Connection> {
    const Redis = await loadIoRedis();
    options.signal?.throwIfAborted();
    const { host, port, db, username, password, usesTls } = address;
    const servername = isIP(host) ? undefined : host;
    const client = new Redis({
      host,
      port,
      db,
      username,
      password,
      tls: usesTls ? { servername } : undefined,
      lazyConnect: true,
      enableReadyCheck: false,
      reconnectOnError: (error): boolean => connection.leavesReplica(error),
      retryStrategy: retryDelay,
      maxRetriesPerRequest: null,
      // A silent peer never answers a goodbye either.
      disconnectTimeout: 100,
    });
    const connection = new Connection(address, client, options);
    const silence = `no answer within ${FIRST_ANSWER_TIMEOUT / 1000} seconds`;
    const timer = setTimeout(() => connection.close(connection.explain(silence)), FIRST_ANSWER_TIMEOUT);
    try {
      await connection.call(() => connection.greet());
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

  /**
   * Runs commands, and runs them again for a while if the server refuses for the moment. It rejects as soon as the
   * connection is closed, and with no error of the client's own.
   */
  async call<Reply>(commands: (client: Redis) => Promise<Reply>): Promise<Reply> {
    let refusal: { readonly code: string; readonly since: number } | undefined;
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.unlessClosed(commands);
      } catch (error) {
        this.ended.throwIfAborted();
        const code = passingCodeOf(error);
        const fault = this.explain(error);
        if (code === undefined) throw fault;
        const cause = fault.message.replace(/\.$/, '');
        if (code !== refusal?.code) {
          refusal = { code, since: performance.now() };
          this.options.onNote(`${cause}; trying again for up to ${LONGEST_REFUSAL / 1000} seconds`);
        } else if (performance.now() - refusal.since > LONGEST_REFUSAL) {
          fault.message = `${cause}; it has been so for ${LONGEST_REFUSAL / 1000} seconds.`;
          throw fault;
        }
      }
      await sleep(Math.min(retryDelay(attempt), LONGEST_REPEAT), undefined, { signal: this.ended }).catch(() => {});
    }
  }

  close(reason: unknown = new Error(`${this.address.name}: the connection is closed.`)): void {
    if (this.ended.aborted) return;
    this.options.signal?.removeEventListener('abort', this.abort);
    this.ending.abort(reason);
    for (const reject of this.waiting) reject(reason);
    this.client.disconnect();
  }

  explain(fault: unknown): Error {
    return explainFault(this.address, fault, this.state !== 'new');
  }

  private unlessClosed<Reply>(commands: (client: Redis) => Promise<Reply>): Promise<Reply> {
    return new Promise<Reply>((resolve, reject) => {
      this.ended.throwIfAborted();
      this.waiting.add(reject);
      void commands(this.client)
        .then(resolve, reject)
        .finally(() => this.waiting.delete(reject));
    });
  }

  /** The client's own check of readiness prints a warning for a user without INFO, so only others get it. */
  private async greet(): Promise<void> {
    await this.client.connect();
    try {
      await this.client.info('server');
      this.client.options.enableReadyCheck = true;
    } catch (error) {
      if (!NO_RIGHT.test(messageOf(error)) && passingCodeOf(error) === undefined) throw error;
    }
    this.state = 'up';
  }

  /** After a failover the address leads to the new primary, but an open connection still leads to the old one. */
  private leavesReplica(error: Error): boolean {
    const isReplica = ['READONLY', 'MASTERDOWN'].includes(passingCodeOf(error) ?? '');
    if (!isReplica || this.state === 'new') return false;
    if (this.state === 'up') this.state = 'redialling';
    return true;
  }
}
