// ioredis and bullmq are optional peers, so nothing else imports more of them than their types.
import type * as BullMq from 'bullmq';
import type * as IoRedis from 'ioredis';

async function load<Module>(loading: Promise<Module>, purpose: string, packages: string[]): Promise<Module> {
  try {
    return await loading;
  } catch (error) {
    if (!/MODULE_NOT_FOUND$/.test(String((error as NodeJS.ErrnoException).code))) throw error;
    const remedy = `run "npm install ${packages.join(' ')}" where cavityflow is installed`;
    throw new Error(`${purpose} need ${packages.join(' and ')}; ${remedy}.`, { cause: error });
  }
}

export function loadIoRedis(): Promise<typeof IoRedis> {
  return load(import('ioredis'), 'Redis streams', ['ioredis']);
}

export async function loadBullMq(): Promise<typeof BullMq> {
  const both = Promise.all([import('bullmq'), import('ioredis')]);
  return (await load(both, 'jobs on Redis', ['bullmq', 'ioredis']))[0];
}
