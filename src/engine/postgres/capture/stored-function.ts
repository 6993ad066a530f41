/** A PL/pgSQL function in Viewtide's schema. Its arguments and result are part of the stored format. */
export interface StoredFunction {
  readonly name: string;
  /** From the argument list to the last SET clause. */
  readonly header: string;
  readonly body: string;
}

export const fixedSearchPath = 'SET search_path = pg_catalog, pg_temp';

export function createFunctionSql({ name, header, body }: StoredFunction): string {
  return `CREATE OR REPLACE FUNCTION viewtide.${name}${header} LANGUAGE plpgsql AS $body$${body}$body$`;
}
