import { z } from 'zod';
import { name, section, wholeNumber } from './shape-parts.js';

export interface McpConfig {
  /** Serves `/mcp`. Default: false. */
  http?: boolean;
  /** Lets agents insert rows and run mutations, as far as the access rules do. Default: false. */
  writes?: boolean;
  /** Rows in one tool result. Default: 100. */
  maxRows?: number;
  /** Size of the data in one tool result. Default: 100,000. */
  maxBytes?: number;
}

/** A request header, and the column that stores it. */
export interface HeaderColumn {
  header: string;
  column: string;
}

export const defaultMcp: Required<McpConfig> = {
  http: false,
  writes: false,
  maxRows: 100,
  maxBytes: 100_000,
};

export const mcp = section({
  http: z.boolean(),
  writes: z.boolean(),
  maxRows: wholeNumber.min(1),
  maxBytes: wholeNumber.min(1000),
}).partial();

const headerColumn = section({
  header: z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/, "must be a header's name, such as 'x-github-delivery'."),
  column: name,
});

/** The keys of a webhook that store headers beside the payload. */
export const webhookHeaders = {
  deliveryId: headerColumn.optional(),
  headers: z.array(headerColumn).optional(),
};
