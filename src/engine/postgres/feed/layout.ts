import type { Column, Relation } from '../../../catalog/catalog.js';
import { parseRecord } from '../../../values/record.js';
import type { TextRow } from '../../../values/text-row.js';
import type { TableReport } from '../capture/table-report.js';
import { fieldOf, originOf } from '../capture/versions.js';

/** Can the table's logged rows still be read as this relation's? */
export function fitsLayout(relation: Relation, report: TableReport): boolean {
  return (
    report.hasRows &&
    report.name === relation.name &&
    report.triggers === originOf(relation).stamp &&
    relation.columns.map(fieldOf).every(({ place, stamp }) => report.columns[place] === stamp)
  );
}

/** Where these columns are in the rows that one member logs: a partition may order them differently. */
export function placesIn(report: TableReport, member: string, columns: readonly Column[]): number[] {
  const order = report.members[member];
  return columns.map(fieldOf).map(({ place }) => order?.[place] ?? place);
}

/** A row logged before a column was added has null there. */
export function createRowParser(
  { columns }: Relation,
  report: TableReport,
): (member: string, data: string) => TextRow {
  const places = new Map(Object.keys(report.members).map((oid) => [oid, placesIn(report, oid, columns)]));
  return (member, data) => {
    const fields = parseRecord(data);
    return places.get(member)!.map((place) => fields[place] ?? null);
  };
}
