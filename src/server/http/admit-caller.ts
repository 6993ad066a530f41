import type { IncomingMessage } from 'node:http';
import { anonymous, type Caller } from '../../access/caller.js';
import type { TransportContext } from '../context.js';
import { clientAddress } from '../guards/addresses.js';

/** Checks the request's token, and counts the request against the caller's rate. */
export async function admitCaller(context: TransportContext, request: IncomingMessage): Promise<Caller> {
  let caller = anonymous;
  try {
    caller = await context.authenticate(request.headers.authorization);
  } finally {
    // A bad token counts against its address.
    context.admit(caller, clientAddress(request, context.settings.server));
  }
  return caller;
}
