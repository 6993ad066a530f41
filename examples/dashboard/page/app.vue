<script setup lang="ts">
import { tenantNames } from '../tenants';
import { useUsage } from './store';
import TenantUsage from './tenant-usage.vue';

const usage = useUsage();
</script>

<template>
  <header>
    <div>
      <h1>API usage</h1>
      <p>Two views serve every tenant. The token decides which rows arrive.</p>
    </div>
    <span role="status" class="connection" :class="usage.connection">{{ usage.connection }}</span>
    <nav aria-label="Tenant">
      <button
        v-for="name in tenantNames"
        :key="name"
        :aria-pressed="name === usage.tenant"
        @click="usage.tenant = name"
      >
        {{ name }}
      </button>
    </nav>
  </header>
  <p v-if="usage.error" role="alert">{{ usage.error.message }}</p>
  <TenantUsage :key="usage.tenant" />
</template>
