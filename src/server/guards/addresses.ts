import type { IncomingMessage } from 'node:http';
import { BlockList, isIP } from 'node:net';
import type { ServerConfig } from '../../config/config.js';

const loopback = new BlockList();
loopback.addSubnet('127.0.0.0', 8);
loopback.addAddress('::1', 'ipv6');

/** Takes a name, or an address with or without brackets. */
export function isLoopback(host: string): boolean {
  if (host === '127.0.0.1') return true;
  const address = host.replace(/^\[(.*)\]$/, '$1');
  const family = isIP(address);
  if (family === 0) return /^(.+\.)?localhost\.?$/i.test(host);
  return loopback.check(address, family === 6 ? 'ipv6' : 'ipv4');
}

/** Who sent a request. Entries of `X-Forwarded-For` beyond the trusted proxies are the client's own words. */
export function clientAddress(request: IncomingMessage, { trustProxy }: ServerConfig): string | undefined {
  const forwarded = request.headers['x-forwarded-for'];
  if (!trustProxy || typeof forwarded !== 'string') return request.socket.remoteAddress;
  const hops = forwarded.split(',');
  return (hops.at(-Number(trustProxy)) ?? hops[0]!).trim();
}
