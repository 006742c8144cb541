// What a fault of the server or the client means, and how to put it to a user.
import { messageOf } from '../../graph/checks.js';
import { PASSWORD_VARIABLE, type Address } from './address.js';

/** Replies to a handshake that no retry can mend. */
export const SHUT_OUT = /^(WRONGPASS|NOAUTH|ERR DB index)/;
export const NO_RIGHT = /^NOPERM/;
/** Replies in a failover, a restart or a shortage. Before Redis 7 a script gives them after words of its own. */
const PASSING = /(?:^|^ERR .* -)(UNBLOCKED|READONLY|MASTERDOWN|NOREPLICAS|LOADING|BUSY|OOM|MISCONF) /;

/** The code of a reply that may be different in a moment. */
export function passingCodeOf(error: unknown): string | undefined {
  return PASSING.exec(messageOf(error))?.[1];
}

/** The client's errors carry the arguments of their commands, so only their text is passed on. */
export function explainFault({ name, password }: Address, fault: unknown, hasConnected: boolean): Error {
  const text = typeof fault === 'string' ? fault : messageOf(fault) || String((fault as { code?: string }).code);
  if (text.startsWith('WRONGPASS')) return new Error(`${name}: the server refused the user name or the password.`);
  if (text.startsWith('NOAUTH')) {
    return new Error(`${name}: the server wants a password; put it in the URL or in ${PASSWORD_VARIABLE}.`);
  }
  const cause = (password === undefined ? text : text.replaceAll(password, '***')).replace(/\.$/, '');
  if (hasConnected) return new Error(`${name}: ${cause.replace(/\.? script: \w+, on @user_script:\d+$/, '')}.`);
  return new Error(`${name}: cannot connect (${cause}); ${remedyFor(cause)}.`);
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
