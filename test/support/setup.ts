import fc from 'fast-check';

fc.configureGlobal({ seed: 1991, numRuns: 100 });
