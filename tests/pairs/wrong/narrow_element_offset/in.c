void k(int s,int n,double *A,const double *w){for(long e=s;e<n;e++)for(int i=0;i<900;i++)A[e*900+i]+=w[0];}
