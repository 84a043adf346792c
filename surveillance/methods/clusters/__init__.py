"""The statistics of the cluster tests, on arrays. Each gives an `Outcome`, or raises `NotAssessed`."""
