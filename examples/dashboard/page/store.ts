import { defineStore } from 'pinia';
import { useLiveList } from 'viewtide/vue';
import { computed, ref } from 'vue';
import type { Tenant } from '../tenants';
import { clientsFor } from './clients';
import { UsageOverTime } from './operations';

export const periodMs = 5000;
const periods = 48;

export const useUsage = defineStore('usage', () => {
  const tenant = ref<Tenant>('harbour');
  const clients = computed(() => clientsFor(tenant.value));

  const nowMs = ref(Date.now());
  setInterval(() => (nowMs.value = Date.now()), 1000);

  const from = new Date(Date.now() - periods * periodMs).toISOString();
  const { rows, error, connection } = useLiveList(clients, UsageOverTime, {
    variables: { from },
    key: 'period',
  });

  /** The latest periods, with zero for those that had no calls. */
  const series = computed(() => {
    const calls = new Map(rows.value.map((row) => [Date.parse(row.period!), Number(row.calls)]));
    const lastMs = nowMs.value - (nowMs.value % periodMs);
    return Array.from({ length: periods }, (_, index) => {
      const startMs = lastMs - (periods - 1 - index) * periodMs;
      return { startMs, calls: calls.get(startMs) ?? 0 };
    });
  });

  return { tenant, clients, series, error, connection };
});
