/** Each tenant and the endpoints that it calls, the busiest first. */
export const tenants = {
  harbour: ['/berths', '/manifests', '/cranes', '/customs'],
  lighthouse: ['/beacons', '/weather', '/alerts'],
  ferry: ['/tickets', '/timetable', '/checkout', '/refunds'],
};

export type Tenant = keyof typeof tenants;

export const tenantNames = Object.keys(tenants) as Tenant[];
