executable('order', 'order.c', dependencies: common_dep)
