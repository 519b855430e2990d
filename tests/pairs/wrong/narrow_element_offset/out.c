void k(int s,int n,double *A,const double *w){for(int e=s;e<n;e++)for(int i=0;i<900;i++)A[e*900+i]+=w[0];}
