<script setup lang="ts">
import { provideClient, useMutation, useSubscription } from '@urql/vue';
import { computed } from 'vue';
import { tenants } from '../tenants';
import { RecordRequests, UsageByEndpoint } from './operations';
import { useUsage } from './store';
import UsageChart from './usage-chart.vue';

const usage = useUsage();
provideClient(usage.clients.urql);

// A live query needs only urql's own composable: each result is the whole answer.
const { data } = useSubscription({ query: UsageByEndpoint });
const endpoints = computed(() => data.value?.usage_by_endpoint ?? []);
const sum = (field: 'calls' | 'total_ms') =>
  endpoints.value.reduce((total, row) => total + Number(row[field]), 0);
const lastMinute = computed(() => usage.series.slice(-12).reduce((total, { calls }) => total + calls, 0));
const format = (count: unknown) => Math.round(Number(count) || 0).toLocaleString('en');

const { executeMutation, error } = useMutation(RecordRequests);
const burst = Array.from({ length: 25 }, () => ({ endpoint: tenants[usage.tenant][0], duration_ms: 30 }));
</script>

<template>
  <main>
    <section class="card figure">
      <h3>Calls</h3>
      <strong id="calls">{{ format(sum('calls')) }}</strong>
    </section>
    <section class="card figure">
      <h3>Last minute</h3>
      <strong>{{ format(lastMinute) }}</strong>
    </section>
    <section class="card figure">
      <h3>Mean duration</h3>
      <strong>{{ format(sum('total_ms') / sum('calls')) }} <small>ms</small></strong>
    </section>

    <section class="card wide">
      <div class="heading">
        <h3>Calls every five seconds</h3>
        <button class="primary" @click="executeMutation({ objects: burst })">Send 25 calls</button>
      </div>
      <p v-if="error" role="alert">{{ error.message }}</p>
      <UsageChart :series="usage.series" />
    </section>

    <ul class="card wide" aria-label="Endpoints">
      <li v-for="row in endpoints" :key="row.endpoint!">
        <code>{{ row.endpoint }}</code>
        <span class="bar"><span :style="{ width: `${(Number(row.calls) / sum('calls')) * 100}%` }" /></span>
        <b>{{ format(row.calls) }}</b>
        <small>{{ format(Number(row.total_ms) / Number(row.calls)) }} ms</small>
      </li>
    </ul>
  </main>
</template>
