<script setup lang="ts">
import { computed } from 'vue';

const { series } = defineProps<{ series: { startMs: number; calls: number }[] }>();
const top = computed(() => Math.ceil(Math.max(1, ...series.map(({ calls }) => calls)) / 10) * 10);
const timeOf = (ms: number) => new Date(ms).toLocaleTimeString();
</script>

<template>
  <div class="chart" role="img" aria-label="Calls over the last four minutes">
    <small class="scale"
      ><span>{{ top }}</span
      ><span>{{ top / 2 }}</span
      ><span>0</span></small
    >
    <div
      v-for="{ startMs, calls } in series"
      :key="startMs"
      :data-calls="calls"
      :title="`${calls} calls at ${timeOf(startMs)}`"
      :style="{ height: `${(calls / top) * 100}%` }"
    />
  </div>
  <small class="axis"><span>4 minutes ago</span><span>now</span></small>
</template>
