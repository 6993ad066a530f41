// Put your own config here. DATABASE_URL and the variables below come from the Secret "viewtide".
export default {
  // With jwt set, whatever has no access rule is denied.
  jwt: { secret: process.env.JWT_SECRET },
  relations: {},
  server: {
    metricsToken: process.env.METRICS_TOKEN,
    // The ingress.
    trustProxy: 1,
  },
};
