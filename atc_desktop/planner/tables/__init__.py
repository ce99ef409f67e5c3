"""Model values packed for the kernel, and the working memory that it is lent."""
