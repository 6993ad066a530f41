import { SignJWT } from 'jose';
import type { Plugin } from 'vite';
import { tenantNames, type Tenant } from './tenants.js';
import config from './viewtide.config.js';

const secret = new TextEncoder().encode(config.jwt!.secret);

/** Short-lived, so that the page shows a stream living through the renewal of its token. */
export function tokenFor(tenant: Tenant): Promise<string> {
  return new SignJWT({ tenant }).setProtectedHeader({ alg: 'HS256' }).setExpirationTime('2m').sign(secret);
}

/** Stands in for your identity provider. It gives anyone a token, so do not deploy it. */
export const signIn: Plugin = {
  name: 'sign-in',
  configurePreviewServer({ middlewares }) {
    for (const tenant of tenantNames) {
      middlewares.use(`/token/${tenant}`, async (_, response) => {
        response.setHeader('cache-control', 'no-store').end(await tokenFor(tenant));
      });
    }
  },
};
