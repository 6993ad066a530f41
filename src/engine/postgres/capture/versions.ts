// The feed learns all it needs of a relation from the versions in the catalog. So two equal
// catalogs are watched alike, whichever reading they came from.
import type { Column, Relation } from '../../../catalog/catalog.js';

/** Where word of a relation's changes comes from. */
export interface Origin {
  readonly oid: string;
  /** The oids of the captured tables behind it. */
  readonly tables: readonly string[];
  /** The oids of the native materialized views behind it. */
  readonly refreshed: readonly string[];
  /** Of the views' definitions and the tables' capture triggers. */
  readonly stamp: string;
}

/** Where a column is in a logged row. */
export interface Field {
  readonly place: number;
  readonly stamp: string;
}

export function relationVersion(origin: Origin): string {
  return JSON.stringify(origin);
}

export function originOf({ version }: Relation): Origin {
  return JSON.parse(version) as Origin;
}

/** A place only ever falls. So where it is the same at both ends of a stretch, it held throughout. */
export function columnVersion({ place, stamp }: Field, typeStamp: string): string {
  return `${place} ${stamp} ${typeStamp}`;
}

export function fieldOf({ version }: Column): Field {
  const [place, stamp] = version.split(' ');
  return { place: Number(place), stamp: stamp! };
}
